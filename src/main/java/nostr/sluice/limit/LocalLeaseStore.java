package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Leases in memory, shared by all event loops. They end with the process, so need no TTL. */
public final class LocalLeaseStore implements LeaseStore {
  private final Map<String, Set<String>> holders = new HashMap<>();

  @Override
  public synchronized Future<Result> acquire(Lease lease) {
    release(lease);
    if (holders.getOrDefault(lease.key(), Set.of()).size() >= lease.max()) {
      return Future.succeededFuture(Result.FULL);
    }
    holders.computeIfAbsent(lease.key(), key -> new HashSet<>(2)).add(lease.holder());
    return Future.succeededFuture(Result.ACQUIRED);
  }

  @Override
  public synchronized void release(Lease lease) {
    Set<String> set = holders.get(lease.key());
    if (set != null && set.remove(lease.holder()) && set.isEmpty()) {
      holders.remove(lease.key());
    }
  }
}
