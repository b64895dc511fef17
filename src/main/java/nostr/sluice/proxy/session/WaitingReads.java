package nostr.sluice.proxy.session;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.Verb;
import org.jspecify.annotations.Nullable;

/** The reads of one connection that wait for their turn, in the order in which they came. */
final class WaitingReads {
  private static final int BYTES_PER_READ = 500;

  /** One waiting read. Its {@code position} counts all the messages that the connection queued. */
  static final class Entry {
    final AdmittedRead read;
    final long position;
    final long since = System.nanoTime();
    private final long bytes;

    /** Whether the client has closed it, though it is still to be sent. */
    boolean closed;

    private Entry(AdmittedRead read, long position) {
      this.read = read;
      this.position = position;
      this.bytes = BYTES_PER_READ + read.parsed().heldBytes();
    }

    ClientMessage message() {
      return read.parsed().message();
    }
  }

  /** A COUNT may have the id of a subscription, and is neither replaced nor closed with it. */
  private record Key(ReadId id, boolean count) {
    static Key of(ClientMessage message) {
      return new Key(ReadId.of(message), message.verb() == Verb.COUNT);
    }
  }

  private final Set<Entry> all = new LinkedHashSet<>();
  private final Set<Entry> forEphemeralEvents = new LinkedHashSet<>();
  private final Map<Key, Set<Entry>> byKey = new HashMap<>();
  private long bytes;

  int size() {
    return all.size();
  }

  long heldBytes() {
    return bytes;
  }

  @Nullable Entry first() {
    return all.isEmpty() ? null : all.iterator().next();
  }

  boolean hasAnyBefore(long position) {
    return !all.isEmpty() && all.iterator().next().position < position;
  }

  /** Whether a subscription that may match ephemeral events waits before this position. */
  boolean awaitsEphemeralEventsBefore(long position) {
    return !forEphemeralEvents.isEmpty()
        && forEphemeralEvents.iterator().next().position < position;
  }

  void add(AdmittedRead read, long position) {
    var entry = new Entry(read, position);
    all.add(entry);
    byKey.computeIfAbsent(Key.of(entry.message()), absent -> new HashSet<>(2)).add(entry);
    if (entry.message().verb() == Verb.REQ && read.kinds().includesAnyOf(KindSet.EPHEMERAL)) {
      forEphemeralEvents.add(entry);
    }
    bytes += entry.bytes;
  }

  AdmittedRead remove(Entry entry) {
    all.remove(entry);
    forEphemeralEvents.remove(entry);
    byKey.computeIfPresent(
        Key.of(entry.message()),
        (key, entries) -> entries.remove(entry) && entries.isEmpty() ? null : entries);
    bytes -= entry.bytes;
    return entry.read;
  }

  /** The COUNTs with this id, or else all other reads with it. */
  List<Entry> withId(ReadId id, boolean counts) {
    return List.copyOf(byKey.getOrDefault(new Key(id, counts), Set.of()));
  }
}
