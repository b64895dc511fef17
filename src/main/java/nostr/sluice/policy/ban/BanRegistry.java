package nostr.sluice.policy.ban;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.policy.client.Client;

/**
 * Makes and lifts bans, and keeps them in step with the other replicas. Each replica holds them
 * all, so a look-up needs no Redis. Any thread may use it.
 */
public final class BanRegistry {
  private static final String ADDRESS_TOPIC = "ban";

  /** Older releases would take any other scope for an address, and skip this topic. */
  private static final String OTHER_TOPIC = "scoped-ban";

  /** The topics whose messages make up the bans. */
  public static final List<String> TOPICS = List.of(ADDRESS_TOPIC, OTHER_TOPIC);

  /** A replica that was stopped for up to this long cannot bring a lifted ban back. */
  private static final Duration MIN_LIFT_RETENTION = ofDays(30);

  private final Supplier<Optional<AutoBanSettings>> settings;
  private final ReplicaBroadcast broadcast;
  private final InstantSource clock;
  private final Consumer<Ban> onMade;
  private final BanTable table = new BanTable();
  private final BansInForce inForce;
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
    inForce = new BansInForce(table, clock);
    TOPICS.forEach(topic -> broadcast.subscribeToState(topic, this::receive, () -> posts(topic)));
  }

  /** The listener runs on any thread, whenever any replica makes a ban. */
  public void onBan(Runnable listener) {
    listeners.add(listener);
  }

  public BansInForce inForce() {
    return inForce;
  }

  /**
   * An operator's ban, which replaces any other in its scope. Empty if there is no room for it.
   *
   * @param duration may be {@link Ban#FOREVER}
   */
  public Optional<Ban> ban(BanScope scope, Duration duration, BanOrigin origin) {
    Instant now = clock.instant();
    boolean replaces = table.of(scope).filter(known -> known.isBannedByOperator(now)).isPresent();
    if (!replaces && !table.hasRoomForOperator(now)) {
      return Optional.empty();
    }
    Ban ban = decide(scope, duration, level(scope), origin);
    onMade.accept(ban);
    return Optional.of(ban);
  }

  /**
   * Lifts the ban in this scope, and forgets its refusals and earlier bans. The other replicas are
   * told even if this one knows of no ban, since they may.
   */
  public void lift(BanScope scope, BanOrigin origin) {
    decide(scope, Duration.ZERO, 0, origin);
  }

  Optional<AutoBanSettings> settings() {
    return settings.get();
  }

  /** The client's latest ban, even if it has ended or was lifted. */
  Optional<Ban> last(Client client) {
    return table.of(BanScope.everywhere(client.range())).map(BanHistory::longest);
  }

  /**
   * Does nothing if {@code previous} is no longer the last ban: a burst of refusals bans only once.
   */
  synchronized void banAutomatically(
      Client client, Optional<Ban> previous, AutoBanSettings settings, BanOrigin origin) {
    if (last(client).equals(previous)) {
      var scope = BanScope.everywhere(client.range());
      int level = level(scope) + 1;
      onMade.accept(decide(scope, settings.durationAt(level), level, origin));
    }
  }

  private int level(BanScope scope) {
    return table
        .of(scope)
        .map(BanHistory::longest)
        .filter(ban -> ban.until().plus(levelRetention()).isAfter(clock.instant()))
        .map(Ban::level)
        .orElse(0);
  }

  private Duration levelRetention() {
    return settings.get().map(AutoBanSettings::maxDuration).orElse(ofHours(24));
  }

  /** A new decision is dated after all known ones, even if another replica's clock is ahead. */
  private Ban decide(BanScope scope, Duration duration, int level, BanOrigin origin) {
    Instant now = Instant.ofEpochMilli(clock.millis());
    Instant made =
        table
            .of(scope)
            .map(history -> history.lastMadeAt().plusMillis(1))
            .filter(now::isBefore)
            .orElse(now);
    Instant until =
        duration.isZero() ? now : Collections.min(List.of(made.plus(duration), Ban.NEVER));
    var ban = new Ban(scope, until, level, made, origin);
    publish(ban, inForce.add(ban));
    return ban;
  }

  /**
   * Answers a message that is out of date with the current decisions. The one in force always comes
   * last, since a replica of an older release believes the last message about an address.
   */
  private void receive(String message, Instant postedAt) {
    Ban ban = Ban.parse(message, scope -> timeOfShortNotice(scope, postedAt)).orElse(null);
    if (ban == null) {
      return;
    }
    BanHistory history = inForce.add(ban);
    if (!history.decisions().contains(ban)) {
      history.decisions().forEach(current -> publish(current, history));
    } else if (!history.longest().equals(ban)) {
      publish(history.longest(), history);
    } else if (ban.isInForce(clock.instant())) {
      listeners.forEach(Runnable::run);
    }
  }

  /**
   * An older release's notices have no time and name no maker, and the last one counts. It posts
   * several in one millisecond, so each is dated after those that were posted with it.
   */
  private Instant timeOfShortNotice(BanScope scope, Instant postedAt) {
    return table.of(scope).stream()
        .flatMap(history -> history.decisions().stream())
        .filter(known -> known.origin().by().isEmpty())
        .map(known -> known.madeAt().plusMillis(1))
        .filter(next -> next.isAfter(postedAt) && next.isBefore(postedAt.plusSeconds(1)))
        .max(Instant::compareTo)
        .orElse(postedAt);
  }

  private void publish(Ban ban, BanHistory history) {
    broadcast.publish(topicOf(history), ban.format(), ttl(history));
  }

  private Stream<ReplicaJournal.Post> posts(String topic) {
    return table
        .all()
        .filter(history -> topicOf(history).equals(topic))
        .filter(history -> retainUntil(history).isAfter(clock.instant()))
        .flatMap(
            history ->
                history.decisions().stream()
                    .map(ban -> new ReplicaJournal.Post(ban.format(), ttl(history))));
  }

  private static String topicOf(BanHistory history) {
    return history.scope().isAddressEverywhere() ? ADDRESS_TOPIC : OTHER_TOPIC;
  }

  /** A message outlasts the ban that it replaces, or a new replica would read only the old ban. */
  private Instant retainUntil(BanHistory history) {
    Ban longest = history.longest();
    Instant atLeast = longest.madeAt().plus(longest.isLift() ? MIN_LIFT_RETENTION : Duration.ZERO);
    return Collections.max(List.of(atLeast, history.mattersUntil().plus(levelRetention())));
  }

  private Duration ttl(BanHistory history) {
    Duration left = Duration.between(clock.instant(), retainUntil(history));
    Duration most = Durations.MAX.plus(levelRetention());
    return Collections.min(List.of(most, Collections.max(List.of(levelRetention(), left))));
  }
}
