package nostr.sluice.store.redis;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.spend.ScriptClient;

/** Leases by {@code lua/lease.lua}. */
record RedisLeaseStore(ScriptClient scripts) implements LeaseStore {
  @Override
  public Future<LeaseStore.Result> acquire(Lease lease) {
    return run(lease, Lease.TTL)
        .map(held -> held ? LeaseStore.Result.ACQUIRED : LeaseStore.Result.FULL);
  }

  /** If the call fails, the lease runs out by itself. */
  @Override
  public void release(Lease lease) {
    run(lease, Duration.ZERO);
  }

  private Future<Boolean> run(Lease lease, Duration life) {
    return scripts
        .run(
            LuaScript.LEASE,
            List.of(lease.key()),
            List.of(lease.holder(), lease.max(), life.toMillis()))
        .map(reply -> reply.toLong() == 1);
  }
}
