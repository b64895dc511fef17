package nostr.sluice.metrics;

import java.util.function.Supplier;

/**
 * Relay time that one read has used. A read whose answer is late or unseen reports in parts.
 *
 * @param readNanos the sum of its parts so far
 * @param shape asked only for a read that is its address's costliest, since it parses the filters
 */
public record RelayTimeUse(
    String address, long nanos, boolean isFirstPart, long readNanos, Supplier<String> shape) {}
