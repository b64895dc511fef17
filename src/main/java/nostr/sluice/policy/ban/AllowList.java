package nostr.sluice.policy.ban;

import static java.util.Comparator.comparingLong;

import java.time.InstantSource;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;

/**
 * The keys and kinds that the managers of a route have allowed, in step with the other replicas.
 * The latest decision in a scope counts. Any thread may use it.
 */
public final class AllowList {
  public static final String TOPIC = "allow";

  private static final int MAX_ENTRIES = 10_000;
  private static final int BYTES_PER_ENTRY = 800;

  private static final Pattern STORED_FORM =
      Pattern.compile("(\\S+) (true|false) (\\d{1,18}) (.*)");

  /** An allowance, or its withdrawal. */
  public record Entry(BanScope scope, boolean allowed, long madeAtMillis, BanOrigin origin) {
    private static final Comparator<Entry> OLDEST_FIRST =
        comparingLong(Entry::madeAtMillis).thenComparing(Entry::format);

    static Optional<Entry> parse(String text) {
      Matcher fields = STORED_FORM.matcher(text);
      try {
        return fields.matches()
            ? Optional.of(
                new Entry(
                    BanScope.parse(fields.group(1)),
                    Boolean.parseBoolean(fields.group(2)),
                    Long.parseLong(fields.group(3)),
                    BanOrigin.parse(fields.group(4))))
            : Optional.empty();
      } catch (IllegalArgumentException unknownScope) {
        return Optional.empty();
      }
    }

    String format() {
      return "%s %s %s %s".formatted(scope.format(), allowed, madeAtMillis, origin.format());
    }
  }

  private final long capacity = Math.min(MAX_ENTRIES, HeapBudget.forAllowList() / BYTES_PER_ENTRY);
  private final Map<BanScope, Entry> entries = new ConcurrentHashMap<>();
  private final ReplicaBroadcast broadcast;
  private final InstantSource clock;
  private final Runnable onChange;

  public AllowList(ReplicaBroadcast broadcast, InstantSource clock, Runnable onChange) {
    this.broadcast = broadcast;
    this.clock = clock;
    this.onChange = onChange;
    broadcast.subscribeToState(
        TOPIC,
        (message, postedAt) -> Entry.parse(message).ifPresent(this::add),
        () ->
            entries.values().stream()
                .map(entry -> new ReplicaJournal.Post(entry.format(), Durations.MAX)));
  }

  public boolean contains(BanScope scope) {
    Entry entry = entries.get(scope);
    return entry != null && entry.allowed;
  }

  public Stream<Entry> on(String route) {
    return entries.values().stream()
        .filter(entry -> entry.allowed && entry.scope.appliesOn(route))
        .sorted(Entry.OLDEST_FIRST);
  }

  /** False if there is no room for it. */
  public boolean allow(BanScope scope, BanOrigin origin) {
    boolean hasRoom =
        entries.size() < capacity
            || contains(scope)
            || entries.values().stream().filter(Entry::allowed).count() < capacity;
    if (hasRoom) {
      decide(scope, true, origin);
    }
    return hasRoom;
  }

  public void withdraw(BanScope scope, BanOrigin origin) {
    decide(scope, false, origin);
  }

  /** A new decision is dated after the known one, even if another replica's clock is ahead. */
  private void decide(BanScope scope, boolean allowed, BanOrigin origin) {
    Entry last = entries.get(scope);
    long madeAt = Math.max(clock.millis(), last == null ? 0 : last.madeAtMillis + 1);
    broadcast.publish(TOPIC, new Entry(scope, allowed, madeAt, origin).format(), Durations.MAX);
  }

  /** When it is full, the oldest withdrawal goes. */
  private synchronized void add(Entry entry) {
    boolean before = contains(entry.scope);
    entries.merge(entry.scope, entry, BinaryOperator.maxBy(Entry.OLDEST_FIRST));
    if (entries.size() > capacity) {
      entries.values().stream()
          .filter(each -> !each.allowed)
          .min(Entry.OLDEST_FIRST)
          .ifPresent(oldest -> entries.remove(oldest.scope));
    }
    if (before != contains(entry.scope)) {
      onChange.run();
    }
  }
}
