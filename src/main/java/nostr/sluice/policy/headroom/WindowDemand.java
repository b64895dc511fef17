package nostr.sluice.policy.headroom;

import java.util.Arrays;

/**
 * The total of a sliding window that refuses nothing, from a short log of times and costs.
 *
 * <p>A full log joins its two smallest neighbours under the later time. The earlier cost then
 * leaves the window too late, so the total is never too low, and too high by less than one entry.
 */
final class WindowDemand extends SubjectDemand {
  private static final int MAX_ENTRIES = 16;

  /** On the heap, with its peaks and a full log. */
  static final int BYTES = 144 + 2 * MAX_ENTRIES * Long.BYTES;

  private final long periodMillis;
  private long[] times = new long[2];
  private long[] costs = new long[2];
  private int size;

  WindowDemand(long hash, long periodMillis) {
    super(hash);
    this.periodMillis = periodMillis;
  }

  @Override
  double count(long cost, long now) {
    while (size > 0 && times[0] <= now - periodMillis) {
      remove(0);
    }
    if (size == MAX_ENTRIES) {
      joinSmallestNeighbours();
    } else if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      costs = Arrays.copyOf(costs, 2 * size);
    }
    times[size] = now;
    costs[size++] = cost;
    return level(now);
  }

  @Override
  double level(long now) {
    long total = 0;
    for (int i = size - 1; i >= 0 && times[i] > now - periodMillis; i--) {
      total += costs[i];
    }
    return (double) total;
  }

  private void joinSmallestNeighbours() {
    int first = 0;
    for (int i = 1; i < size - 1; i++) {
      if (costs[i] + costs[i + 1] < costs[first] + costs[first + 1]) {
        first = i;
      }
    }
    costs[first + 1] += costs[first];
    remove(first);
  }

  private void remove(int index) {
    size--;
    System.arraycopy(times, index + 1, times, index, size - index);
    System.arraycopy(costs, index + 1, costs, index, size - index);
  }
}
