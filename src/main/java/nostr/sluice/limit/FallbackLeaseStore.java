package nostr.sluice.limit;

import io.vertx.core.Future;

/** Shared leases that never fail: while the store is down, each follows its {@link OnFailure}. */
public record FallbackLeaseStore(LeaseStore shared, LeaseStore local) implements LeaseStore {
  /** A {@code LOCAL} lease is always held in memory too, so the count is right in an outage. */
  @Override
  public Future<Result> acquire(Lease lease) {
    return switch (lease.onFailure()) {
      case OPEN -> shared.acquire(lease).otherwise(Result.ACQUIRED);
      case CLOSED -> shared.acquire(lease).otherwise(Result.UNAVAILABLE);
      case LOCAL -> local.acquire(lease).compose(result -> confirm(lease, result));
    };
  }

  @Override
  public void release(Lease lease) {
    local.release(lease);
    shared.release(lease);
  }

  private Future<Result> confirm(Lease lease, Result localResult) {
    return localResult == Result.ACQUIRED
        ? shared.acquire(lease).otherwise(localResult)
        : Future.succeededFuture(localResult);
  }
}
