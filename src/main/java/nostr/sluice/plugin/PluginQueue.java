package nostr.sluice.plugin;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * The requests that wait for one plugin. Senders take turns, and a full queue drops a request of
 * the sender with the most bytes in it. Any thread may add; only the plugin's thread takes.
 */
final class PluginQueue {
  /** How long a request may wait for its turn, unless the plugin's timeout needs more. */
  static final Duration MAX_WAIT = Duration.ofSeconds(10);

  private static final int MAX_REQUESTS = 1_024;

  /** Gives senders a priority, which counts before their turn. */
  interface Ranking {
    int NOT_NOW = Integer.MAX_VALUE;

    /** The lowest goes first. */
    int rank(SenderIdentity sender);
  }

  private record Entry(PluginRequest request, List<FairShares.Share> shares, long bytes) {
    /**
     * Within an address a retry goes first. Otherwise new connections could postpone the retry, and
     * so the blame for a failure, for ever.
     */
    boolean goesBefore(Entry other) {
      boolean sameAddress = request.sender().ip().equals(other.request.sender().ip());
      if (sameAddress && request.isRetry() != other.request.isRetry()) {
        return request.isRetry();
      }
      return FairShares.BY_TURN.compare(shares, other.shares) < 0;
    }
  }

  /** In order of arrival. A request stays here until it is answered. */
  private final List<Entry> entries = new ArrayList<>();

  private final FairShares shares = new FairShares();
  private @Nullable Entry inFlight;
  private long capacity;
  private long bytes;
  private boolean closed;

  PluginQueue(long capacity) {
    this.capacity = capacity;
  }

  synchronized void resize(long bytes) {
    capacity = bytes;
  }

  /** Never blocks. A single event of any size fits. False if the queue is closed. */
  synchronized boolean add(PluginRequest request) {
    if (closed) {
      return false;
    }
    // With a minimum size, the bound on bytes also bounds the number of requests.
    long size = Math.max(request.heapBytes(), capacity / MAX_REQUESTS);
    entries.add(new Entry(request, shares.add(request.sender(), size), size));
    bytes += size;
    while (bytes > capacity && waiting() > 1 && !request.answer().isDone()) {
      finish(newestOfLargestSender(), Optional.of(PluginRefusals.BUSY));
    }
    notifyAll();
    return true;
  }

  /**
   * Refuses the requests older than {@code maxAge}, and takes the next in turn. If there is none,
   * it waits up to {@code pollTimeout} and returns empty.
   */
  synchronized Optional<PluginRequest> next(Ranking ranking, Duration maxAge, Duration pollTimeout)
      throws InterruptedException {
    inFlight = null;
    while (!entries.isEmpty() && entries.get(0).request.age().compareTo(maxAge) > 0) {
      finish(entries.get(0), Optional.of(PluginRefusals.BUSY));
    }
    Entry best = null;
    int bestRank = Ranking.NOT_NOW;
    for (Entry entry : entries) {
      int rank = ranking.rank(entry.request.sender());
      if (rank < bestRank || (best != null && rank == bestRank && entry.goesBefore(best))) {
        best = entry;
        bestRank = rank;
      }
    }
    if (best == null) {
      NANOSECONDS.timedWait(this, pollTimeout.toNanos());
      return Optional.empty();
    }
    inFlight = best;
    return Optional.of(best.request);
  }

  /** Charges this much of the plugin's time to the sender of the request in flight. */
  synchronized void charge(long nanos) {
    if (inFlight != null) {
      shares.charge(inFlight.shares, nanos);
    }
  }

  /** Answers the request in flight. Without this call, the request waits for another turn. */
  synchronized void answer(Optional<Verdict.Refusal> answer) {
    if (inFlight != null) {
      finish(inFlight, answer);
      inFlight = null;
    }
  }

  synchronized List<PluginRequest> removeAll() {
    var all = List.copyOf(entries);
    all.forEach(this::remove);
    inFlight = null;
    return all.stream().map(Entry::request).toList();
  }

  /** Whether the queue is closed and empty. */
  synchronized boolean isFinished() {
    return closed && entries.isEmpty();
  }

  /** Refuses new requests, and keeps those that are queued. */
  synchronized void close() {
    closed = true;
    notifyAll();
  }

  synchronized boolean isClosed() {
    return closed;
  }

  private int waiting() {
    return entries.size() - (inFlight == null ? 0 : 1);
  }

  private Entry newestOfLargestSender() {
    return entries.stream()
        .filter(entry -> inFlight == null || !entry.request.equals(inFlight.request))
        .reduce((a, b) -> FairShares.BY_BYTES.compare(a.shares, b.shares) > 0 ? a : b)
        .orElseThrow();
  }

  private void finish(Entry entry, Optional<Verdict.Refusal> answer) {
    remove(entry);
    entry.request.answer().complete(answer);
  }

  private void remove(Entry entry) {
    entries.remove(entry);
    bytes -= entry.bytes;
    shares.remove(entry.request.sender(), entry.bytes);
  }
}
