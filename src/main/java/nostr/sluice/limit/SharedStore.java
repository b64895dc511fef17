package nostr.sluice.limit;

import io.vertx.core.Future;

/** A store that all replicas share. Some of its counters may be out of reach, or all of them. */
public interface SharedStore extends Store {
  /** Decides a part of a request that the store could not. */
  interface Fallback {
    Future<Reservation> reserve(ChargeRequest part, Throwable cause);
  }

  /** Whether every counter can be reached. */
  boolean isUp();

  boolean canReach(String key);

  /**
   * A store with shards decides what it can reach, and gives each other part to the fallback. The
   * request is still granted whole or not at all. If the future fails, nothing that can be refunded
   * stays charged.
   */
  Future<ChargeResult> spend(ChargeRequest request, Fallback fallback);

  @Override
  default Future<ChargeResult> spend(ChargeRequest request) {
    return spend(request, (part, cause) -> Future.failedFuture(cause));
  }
}
