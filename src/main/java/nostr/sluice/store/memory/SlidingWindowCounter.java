package nostr.sluice.store.memory;

import java.util.Arrays;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Rate;

/**
 * A sliding window in memory: a log of times, each with the running total. It must decide exactly
 * as {@code lua/sliding_window.lua} does.
 */
final class SlidingWindowCounter implements MemoryCounter {
  private static final long LONG_AGO = Long.MIN_VALUE / 2;

  private long[] times = new long[2];
  private long[] totals = new long[2];
  private int first;
  private int end;
  private long expiresAt;

  @Override
  public long waitMillis(Charge charge, long now) {
    Rate rate = charge.limit().rate();
    long totalToExpire = total() + charge.cost() - rate.count();
    if (totalToExpire <= 0) {
      return 0;
    }
    int found = Arrays.binarySearch(totals, first, end, totalToExpire);
    long readyAt = times[found >= 0 ? found : -found - 1] + rate.period().toMillis();
    return readyAt > latest(now) ? readyAt - now : 0;
  }

  @Override
  public void add(Charge charge, long now) {
    long period = charge.limit().rate().period().toMillis();
    long latest = latest(now);
    long total = total() + charge.cost();
    // Entries that have left the window are merged into one, which no period reaches back to.
    for (int i = first; i < end && times[i] <= latest - period; i++) {
      first = i;
      times[i] = LONG_AGO;
    }
    if (end == 0 || times[end - 1] != latest) {
      ensureCapacity();
      times[end++] = latest;
    }
    totals[end - 1] = total;
    expiresAt = latest + period;
  }

  @Override
  public void refund(Charge charge, long chargedAt) {
    int index = Arrays.binarySearch(times, first, end, chargedAt);
    if (index < 0) {
      return;
    }
    long before = index == first ? 0 : totals[index - 1];
    int kept = index;
    for (int i = index; i < end; i++) {
      if (totals[i] - charge.cost() > before) {
        times[kept] = times[i];
        totals[kept++] = totals[i] - charge.cost();
      }
    }
    end = kept;
  }

  @Override
  public long expiresAt() {
    return expiresAt;
  }

  @Override
  public int extraBytes() {
    return 2 * Long.BYTES * (times.length + 2);
  }

  private long total() {
    return end == 0 ? 0 : totals[end - 1];
  }

  private long latest(long now) {
    return end == 0 ? now : Math.max(now, times[end - 1]);
  }

  private void ensureCapacity() {
    if (end == times.length) {
      int size = end - first;
      times = Arrays.copyOfRange(times, first, first + 2 * size);
      totals = Arrays.copyOfRange(totals, first, first + 2 * size);
      first = 0;
      end = size;
    }
  }
}
