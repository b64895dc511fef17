package nostr.sluice.queue;

/**
 * Sends a {@link ReadQueue}'s probes. Its methods run under the queue's lock, and must not block.
 */
public interface Prober {
  /** Hears how one probe went: {@link #sent} if it could be sent, and then one of the others. */
  interface Listener {
    void sent();

    /**
     * Returns whether the answer came in time.
     *
     * @param ping the round trip of a ping that went with the probe
     */
    boolean answered(long ping);

    /** The relay is frozen, or has gone. */
    void timedOut();

    /** The relay refuses or ignores probes. */
    void unavailable();
  }

  void probe(Listener listener);

  /** Runs a task later, on any thread. */
  void schedule(long delay, Runnable task);
}
