package nostr.sluice.limit;

import io.vertx.core.Future;

/** Counts what is held for a while, as a {@link Store} counts what is spent. */
public interface LeaseStore {
  /** The answer to {@link #acquire}. */
  enum Result {
    ACQUIRED,
    FULL,
    /** The shared store is down, and the lease fails closed. */
    UNAVAILABLE
  }

  /** The future fails only if the store is broken. */
  Future<Result> acquire(Lease lease);

  /** Does nothing if the lease is not held. */
  void release(Lease lease);
}
