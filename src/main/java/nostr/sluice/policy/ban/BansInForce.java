package nostr.sluice.policy.ban;

import static java.util.Comparator.comparing;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** Finds the ban that applies to a client or to an event. Any thread may use it. */
public final class BansInForce {
  private final InstantSource clock;
  private final BanTable table;
  private final BannedPhrases phrases = new BannedPhrases();

  /** Spares each message the look-ups, until something other than an address is banned. */
  private volatile boolean onlyAddresses = true;

  BansInForce(BanTable table, InstantSource clock) {
    this.table = table;
    this.clock = clock;
  }

  /** One for each scope, in no order. */
  public Stream<Ban> all() {
    Instant now = clock.instant();
    return table.all().map(BanHistory::longest).filter(ban -> ban.isInForce(now));
  }

  /** Those on this target, and on the ranges that include it, on any route. */
  public Stream<Ban> covering(BanTarget target) {
    Instant now = clock.instant();
    return table.covering(target).stream()
        .map(BanHistory::longest)
        .filter(ban -> ban.isInForce(now))
        .sorted(comparing(Ban::until).reversed());
  }

  /**
   * Those that an unban of this target is meant to lift. One client's ban is among them even if it
   * was made under a wider {@code ipv6_prefix}.
   */
  public Stream<Ban> toLift(BanTarget target) {
    return covering(target)
        .filter(
            ban ->
                ban.target().equals(target)
                    || ban.origin().cause() != BanOrigin.Cause.OPERATOR_RANGE);
  }

  synchronized BanHistory add(Ban ban) {
    BanHistory history = table.add(ban, clock.instant());
    if (ban.target() instanceof BanTarget.Phrase phrase) {
      phrases.update(phrase, history.longest());
    }
    onlyAddresses = onlyAddresses && ban.target() instanceof BanTarget.Addresses;
    return history;
  }

  /** Empty unless the client's address is banned. An exempt client ignores automatic bans. */
  Optional<Verdict.Refusal> ofAddress(Client client, String route, BooleanSupplier isExempt) {
    var address = new BanTarget.Addresses(new IpRange(client.address(), 128));
    return longest(address, route, ban -> !ban.automatic() || !isExempt.getAsBoolean());
  }

  /**
   * Empty unless a key that the client has proved is banned, or the key of an AUTH, or an event's
   * author, kind or phrase. The author needs no check, since a forgery should be refused as well.
   */
  Optional<Verdict.Refusal> ofKeysOrMessage(
      Client client, String route, @Nullable ClientMessage message) {
    if (onlyAddresses) {
      return Optional.empty();
    }
    Optional<Verdict.Refusal> refusal = Optional.empty();
    for (int i = 0; i < client.keys().size() && refusal.isEmpty(); i++) {
      refusal = longest(new BanTarget.Key(client.keys().get(i)), route, any -> true);
    }
    return refusal.isEmpty() && message instanceof ClientMessage.WithEvent event
        ? ofEvent(event, route)
        : refusal;
  }

  private Optional<Verdict.Refusal> ofEvent(ClientMessage.WithEvent event, String route) {
    Optional<Verdict.Refusal> ofKey =
        longest(new BanTarget.Key(event.pubkey()), route, any -> true);
    return ofKey.isPresent() || event.verb() == Verb.AUTH
        ? ofKey
        : longest(new BanTarget.Kind(event.kind()), route, any -> true)
            .or(() -> phrases.refusal(event, clock.instant()));
  }

  private Optional<Verdict.Refusal> longest(
      BanTarget target, String route, Predicate<Ban> applies) {
    List<BanHistory> covering = table.covering(target);
    if (covering.isEmpty()) {
      return Optional.empty();
    }
    Instant now = clock.instant();
    return covering.stream()
        .flatMap(history -> history.decisions().stream())
        .filter(ban -> ban.scope().appliesOn(route) && ban.isInForce(now) && applies.test(ban))
        .max(comparing(Ban::until))
        .map(ban -> ban.refusal(now));
  }
}
