package nostr.sluice.limit;

/**
 * A rate-limiting algorithm with its parameters. Each store keeps the counters for it in its own
 * way.
 */
public sealed interface Limit permits Ewma, SlidingWindow {
  /** More than any counter reaches, and exact as a double. */
  long NO_CEILING = 1L << 50;

  /** The algorithm's name in config files, keys and scripts. */
  String algorithm();

  /** The sustained rate, at which a sender is never refused. */
  Rate rate();

  /** How many units a sender that has been quiet can spend at once. */
  long burst();

  /** A limit that counts on the same counter in the same way, and admits any cost. */
  Limit withoutCeiling();
}
