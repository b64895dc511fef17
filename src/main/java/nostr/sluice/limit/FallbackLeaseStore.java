package nostr.sluice.limit;

import io.vertx.core.Future;

/** Shared leases that never fail: while the store is down, each follows its {@link OnFailure}. */
public record FallbackLeaseStore(LeaseStore shared, LeaseStore local) implements LeaseStore {
  /**
   * A local lease is held in memory all along, so that the count is right when an outage begins.
   */
  @Override
  public Future<Result> acquire(Lease lease) {
    return switch (lease.onFailure()) {
      case OPEN -> shared.acquire(lease).otherwise(Result.ACQUIRED);
      case CLOSED -> shared.acquire(lease).otherwise(Result.UNAVAILABLE);
      case LOCAL ->
          local
              .acquire(lease)
              .compose(
                  here ->
                      here == Result.ACQUIRED
                          ? shared.acquire(lease).otherwise(here)
                          : Future.succeededFuture(here));
    };
  }

  @Override
  public void release(Lease lease) {
    local.release(lease);
    shared.release(lease);
  }
}
