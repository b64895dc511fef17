package nostr.sluice.metrics;

import static java.util.Comparator.comparingLong;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The addresses that have used most relay time in one period, in bounded memory. A full table drops
 * its lighter half, so a figure may be too low, but never too high.
 */
public final class RelayTimeTable {
  private static final int MAX_ADDRESSES = 256;

  /** What one address has used, and the shape and time of its costliest read. */
  public record Row(String address, long nanos, long reads, long costliestNanos, String shape) {
    Row plus(Row other) {
      Row costlier = other.costliestNanos > costliestNanos ? other : this;
      return new Row(
          address,
          nanos + other.nanos,
          reads + other.reads,
          costlier.costliestNanos,
          costlier.shape);
    }
  }

  private final Map<String, Row> rows = new HashMap<>();
  private long totalNanos;

  /** Whether this read would be the costliest of its address. */
  boolean needsShape(RelayTimeUse use) {
    Row row = rows.get(use.address());
    return row == null || use.readNanos() > row.costliestNanos;
  }

  void add(Row row) {
    totalNanos += row.nanos;
    rows.merge(row.address, row, Row::plus);
    if (rows.size() > MAX_ADDRESSES) {
      heaviestFirst().stream().skip(MAX_ADDRESSES / 2).map(Row::address).forEach(rows::remove);
    }
  }

  void addAll(RelayTimeTable other) {
    long total = totalNanos + other.totalNanos;
    other.rows.values().forEach(this::add);
    totalNanos = total;
  }

  /** Of all addresses, also those that were dropped. */
  public long totalNanos() {
    return totalNanos;
  }

  public List<Row> heaviestFirst() {
    return rows.values().stream().sorted(comparingLong(Row::nanos).reversed()).toList();
  }
}
