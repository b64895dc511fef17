package nostr.sluice.metrics;

/**
 * The verdicts since the start, and the connections that are open.
 *
 * @param otherwiseRefused invalid, blocked or unavailable
 */
public record TrafficTotals(long allowed, long limited, long otherwiseRefused, int connections) {
  static final TrafficTotals NONE = new TrafficTotals(0, 0, 0, 0);

  TrafficTotals plus(TrafficTotals other) {
    return new TrafficTotals(
        allowed + other.allowed,
        limited + other.limited,
        otherwiseRefused + other.otherwiseRefused,
        connections + other.connections);
  }
}
