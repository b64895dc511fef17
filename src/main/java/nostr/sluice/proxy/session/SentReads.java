package nostr.sluice.proxy.session;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.queue.Read;
import nostr.sluice.queue.ReadQueue;
import org.jspecify.annotations.Nullable;

/** The reads that one connection has at the relay. It tells the queue when each is answered. */
final class SentReads {
  /** A read that was given up is remembered, since a late answer still shows what it cost. */
  private static final long MEMORY_NANOS = MINUTES.toNanos(1);

  private static final int MAX_REMEMBERED = 1_024;
  private static final int BYTES_PER_READ = 400;

  private static final class Entry {
    final ReadQueue queue;
    final Read read;
    final long sentAt = System.nanoTime();
    boolean closedByClient;

    /** The reads with its id that it has replaced, oldest first. They get the next answers. */
    @Nullable Queue<Entry> replaced;

    Entry(ReadQueue queue, Read read) {
      this.queue = queue;
      this.read = read;
    }

    /** A relay may answer both or only one, so either may end unseen. */
    void replace(Entry earlier) {
      replaced = requireNonNullElseGet(earlier.replaced, ArrayDeque::new);
      earlier.replaced = null;
      replaced.add(earlier);
      oldestInFlight();
      earlier.close();
      close();
    }

    /**
     * The oldest replaced read that is still in flight, or else this one. Forgets those that have
     * ended.
     */
    Entry oldestInFlight() {
      while (replaced != null && !replaced.isEmpty() && !replaced.element().read.isInFlight()) {
        replaced.remove();
      }
      return replaced == null || replaced.isEmpty() ? this : replaced.element();
    }

    void close() {
      queue.close(read);
    }
  }

  private final SessionContext context;
  private final Map<ReadId, Entry> oldestFirst = new LinkedHashMap<>();
  private long messageBytes;
  private long stalledAt = System.nanoTime();
  private boolean stalled;

  SentReads(SessionContext context) {
    this.context = context;
  }

  long heldBytes() {
    return messageBytes + (long) BYTES_PER_READ * oldestFirst.size();
  }

  /** Counts the bytes of the messages that a {@link ReadCost} keeps. */
  void addBytes(long change) {
    messageBytes += change;
  }

  void add(ClientMessage message, ReadQueue queue, Read read) {
    var entry = new Entry(queue, read);
    ReadId id = ReadId.of(message).shortened();
    Entry earlier = oldestFirst.remove(id);
    if (earlier != null && earlier.read.isInFlight()) {
      entry.replace(earlier);
    } else if (message.id() == null) {
      entry.close();
    }
    oldestFirst.put(id, entry);
    forgetOldest(entry.sentAt);
  }

  void close(ReadId id) {
    Entry entry = oldestFirst.isEmpty() ? null : oldestFirst.get(id.shortened());
    if (entry != null) {
      entry.closedByClient = true;
      entry.close();
    }
  }

  void onAnswer(RelayMessage answer) {
    ReadId id = ReadId.of(answer).shortened();
    Entry latest = oldestFirst.get(id);
    Entry entry = latest == null ? null : latest.oldestInFlight();
    // Some relays confirm a CLOSE at once, and work on.
    if (entry == null || (entry.closedByClient && answer.endsRead())) {
      return;
    }
    oldestFirst.remove(id, entry);
    // An answer that has waited for a slow client, or comes much later, says nothing of the cost.
    long age = System.nanoTime() - entry.sentAt;
    if (entry.read.isInFlight() || (stalledAt - entry.sentAt < 0 && age < MEMORY_NANOS)) {
      context.route().metrics().queue().answered(age);
      entry.queue.answered(entry.read);
    }
  }

  boolean isStalled() {
    return stalled;
  }

  void setStalled(boolean isStalled) {
    if (stalled || isStalled) {
      stalledAt = System.nanoTime();
    }
    stalled = isStalled;
  }

  private void forgetOldest(long now) {
    for (Iterator<Entry> entries = oldestFirst.values().iterator(); entries.hasNext(); ) {
      Entry entry = entries.next();
      if (oldestFirst.size() <= MAX_REMEMBERED && now - entry.sentAt < MEMORY_NANOS) {
        return;
      }
      entry.close();
      entries.remove();
    }
  }
}
