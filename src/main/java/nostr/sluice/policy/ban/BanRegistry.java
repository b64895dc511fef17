package nostr.sluice.policy.ban;

import static java.time.Duration.ofHours;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;

/**
 * The banned addresses. Each replica holds them all, so a look-up needs no Redis. Any thread may
 * use it.
 */
public final class BanRegistry {
  private static final String TOPIC = "ban";

  private final Supplier<Optional<AutoBanSettings>> settings;
  private final ReplicaBroadcast broadcast;
  private final InstantSource clock;
  private final Consumer<Ban> onMade;
  private final BanTable table = new BanTable();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();

  /** Tells {@code onMade} of each ban that this replica makes. */
  public BanRegistry(
      Supplier<Optional<AutoBanSettings>> settings,
      ReplicaBroadcast broadcast,
      InstantSource clock,
      Consumer<Ban> onMade) {
    this.settings = settings;
    this.broadcast = broadcast;
    this.clock = clock;
    this.onMade = onMade;
    broadcast.subscribeToState(TOPIC, this::receive, this::allDecisions);
  }

  /** The listener runs on any thread, whenever any replica bans an address. */
  public void onBan(Runnable listener) {
    listeners.add(listener);
  }

  /** One for each address, in no order. */
  public Stream<Ban> active() {
    Instant now = clock.instant();
    return table.all().stream().map(BanHistory::longest).filter(ban -> ban.isInForce(now));
  }

  /** The longest ban on this address. */
  public Optional<Ban> current(IpAddress address) {
    return longest(address, ban -> true);
  }

  /** An operator's ban, which replaces any other of this client. */
  public Ban ban(Client client, Duration duration) {
    IpRange range = client.range();
    Ban ban = decide(range, duration, level(range), false);
    onMade.accept(ban);
    return ban;
  }

  /**
   * Lifts every ban that covers this range, and forgets its refusals and earlier bans. Returns
   * whether it was banned. The other replicas are told even if not, since they may know of a ban.
   *
   * @param clientRange the range that a new ban of this address would have
   */
  public boolean lift(IpRange range, IpRange clientRange) {
    List<BanHistory> covering =
        table.covering(range.network()).stream()
            .filter(history -> history.range().bits() <= range.bits())
            .toList();
    Stream.concat(Stream.of(clientRange), covering.stream().map(BanHistory::range))
        .distinct()
        .forEach(each -> decide(each, Duration.ZERO, 0, false));
    return covering.stream().anyMatch(history -> history.longest().isInForce(clock.instant()));
  }

  /** Empty unless the client is banned. An exempt client ignores automatic bans. */
  Optional<Verdict.Refusal> refusal(Client client, BooleanSupplier isExempt) {
    return longest(client.address(), ban -> !ban.automatic() || !isExempt.getAsBoolean())
        .map(ban -> Duration.between(clock.instant(), ban.until()))
        .map(left -> new Verdict.TemporarilyBlocked("this address is banned", left, true));
  }

  Optional<AutoBanSettings> settings() {
    return settings.get();
  }

  /** The client's latest ban, even if it has ended or was lifted. */
  Optional<Ban> last(Client client) {
    return table.of(client.range()).map(BanHistory::longest);
  }

  /**
   * Does nothing if {@code previous} is no longer the last ban: a burst of refusals bans only once.
   */
  synchronized void banAutomatically(
      Client client, Optional<Ban> previous, AutoBanSettings settings) {
    if (last(client).equals(previous)) {
      IpRange range = client.range();
      int level = level(range) + 1;
      onMade.accept(decide(range, settings.durationAt(level), level, true));
    }
  }

  private Optional<Ban> longest(IpAddress address, Predicate<Ban> applies) {
    List<BanHistory> covering = table.covering(address);
    return covering.isEmpty()
        ? Optional.empty()
        : covering.stream()
            .flatMap(history -> history.decisions().stream())
            .filter(ban -> ban.isInForce(clock.instant()) && applies.test(ban))
            .max(Comparator.comparing(Ban::until));
  }

  private int level(IpRange range) {
    return table
        .of(range)
        .map(BanHistory::longest)
        .filter(ban -> ban.until().plus(levelRetention()).isAfter(clock.instant()))
        .map(Ban::level)
        .orElse(0);
  }

  private Duration levelRetention() {
    return settings.get().map(AutoBanSettings::maxDuration).orElse(ofHours(24));
  }

  /** A new decision is dated after all known ones, even if another replica's clock is ahead. */
  private Ban decide(IpRange range, Duration duration, int level, boolean automatic) {
    Instant now = Instant.ofEpochMilli(clock.millis());
    Instant made =
        table
            .of(range)
            .map(history -> history.lastMadeAt().plusMillis(1))
            .filter(now::isBefore)
            .orElse(now);
    Instant until = duration.isZero() ? now : made.plus(duration);
    var ban = new Ban(range, until, level, made, automatic);
    broadcast.publish(TOPIC, ban.format(), ttl(table.add(ban, now)));
    return ban;
  }

  /**
   * A replica of the first release believes the last message about an address. So after a message
   * that is out of date, the decision in force is published again.
   */
  private void receive(String message, Instant postedAt) {
    Ban ban = Ban.parse(message, postedAt).orElse(null);
    if (ban == null) {
      return;
    }
    BanHistory history = table.add(ban, clock.instant());
    if (!history.longest().equals(ban)) {
      broadcast.publish(TOPIC, history.longest().format(), ttl(history));
    } else if (ban.isInForce(clock.instant())) {
      listeners.forEach(Runnable::run);
    }
  }

  private Stream<ReplicaJournal.Post> allDecisions() {
    return table.all().stream()
        .filter(history -> history.lastEnd().plus(levelRetention()).isAfter(clock.instant()))
        .flatMap(
            history ->
                history.decisions().stream()
                    .map(ban -> new ReplicaJournal.Post(ban.format(), ttl(history))));
  }

  /** A message outlasts the ban that it replaces, or a new replica would read only the old ban. */
  private Duration ttl(BanHistory history) {
    Duration left = Duration.between(clock.instant(), history.lastEnd());
    return left.isNegative() ? levelRetention() : left.plus(levelRetention());
  }
}
