package nostr.sluice.store.redis;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.ScriptClient;

/** Leases in Redis, kept by {@code lua/lease.lua}. */
record RedisLeaseStore(ScriptClient scripts) implements LeaseStore {
  @Override
  public Future<Result> acquire(Lease lease) {
    return run(lease, Lease.TTL).map(reply -> reply.toLong() == 1 ? Result.ACQUIRED : Result.FULL);
  }

  /** If the call fails, the lease expires by itself. */
  @Override
  public void release(Lease lease) {
    run(lease, Duration.ZERO);
  }

  private Future<Response> run(Lease lease, Duration ttl) {
    List<?> args = List.of(lease.holder(), lease.max(), ttl.toMillis());
    return scripts.run(LuaScript.LEASE, List.of(lease.key()), args);
  }
}
