/**
 * The fair queue for reads, with no sockets and no Nostr. Start at {@code ReadQueue}.
 *
 * <p>A {@code Reader} is a connection, and an {@code Account} is the address that it belongs to.
 * {@code FairOrder} says whose read goes next, and {@code AdaptiveWindow} how many may be in
 * flight. {@code ExpressLane} lets cheap reads past both. {@code TimeCharges} works out whose time
 * the relay has spent.
 *
 * <p>A read's own delay says little, since one query may cost a thousand times another, and some
 * are never answered. So the queue measures the relay with a probe: a trivial read of its own.
 * {@code ProbeLoop} sends the probes, and {@code Baseline} knows how long the probe takes on an
 * idle relay.
 *
 * <p>All times are in nanoseconds.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.queue;
