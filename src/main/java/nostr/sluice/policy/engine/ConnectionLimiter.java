package nostr.sluice.policy.engine;

import static java.time.Duration.ofSeconds;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.cap.ConnectionsCap;
import nostr.sluice.policy.cap.ConnectionsPerIpCap;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@link ConnectionsCap} and {@link ConnectionsPerIpCap} to the WebSockets of one event
 * loop. Each open connection holds a lease on its route, and one on its address.
 */
public final class ConnectionLimiter {
  /** {@link #renewLeases} is to be called this often. */
  public static final Duration TICK = ofSeconds(1);

  /** Each tick renews one batch, so that each lease is renewed three times before it would end. */
  private static final int BATCHES = (int) Lease.TTL.dividedBy(TICK) / 3;

  private static final Duration RETRY = ofSeconds(5);
  private static final Future<Verdict> ROUTE_FULL =
      Future.succeededFuture(
          new Verdict.TooManyConnections("the relay has too many connections", RETRY, false));

  private final LeaseStore shared;
  private final LeaseStore local;
  private final List<Set<Connection>> batches =
      Stream.<Set<Connection>>generate(HashSet::new).limit(BATCHES).toList();
  private int opened;
  private int ticks;

  /** Addresses are counted in the store that all replicas share, and routes in the local one. */
  public ConnectionLimiter(LeaseStore shared, LeaseStore local) {
    this.shared = shared;
    this.local = local;
  }

  /** This also counts the connections that were open before a reload set a cap. */
  public void renewLeases() {
    batches.get(Math.floorMod(ticks++, BATCHES)).forEach(Connection::renew);
  }

  Future<Verdict> acquire(Evaluation evaluation, Future<?> closed) {
    var connection = new Connection(evaluation.source(), evaluation.request().client());
    Set<Connection> batch = batches.get(Math.floorMod(opened++, BATCHES));
    return connection
        .acquire()
        .map(
            verdict -> {
              if (verdict instanceof Verdict.Refusal) {
                if (evaluation.source().enforces(RuleListener.DryRunStep.CAPS)) {
                  connection.release();
                  return verdict;
                }
                // A dry run lets it past the cap, and still counts it.
                connection.renew();
              }
              batch.add(connection);
              closed.onComplete(
                  ended -> {
                    batch.remove(connection);
                    connection.release();
                  });
              return Verdict.ALLOWED;
            });
  }

  private final class Connection {
    private final PolicySource source;
    private final Client client;
    private @Nullable Lease ofRoute;
    private @Nullable Lease ofAddress;

    Connection(PolicySource source, Client client) {
      this.source = source;
      this.client = client;
    }

    Future<Verdict> acquire() {
      return local
          .acquire(routeLease())
          .compose(
              result ->
                  result == LeaseStore.Result.ACQUIRED
                      ? addressLease().map(this::acquireShared).orElse(AdmissionStep.PASS)
                      : ROUTE_FULL);
    }

    void renew() {
      local.acquire(routeLease().renewal());
      addressLease().ifPresent(lease -> shared.acquire(lease.renewal()));
    }

    void release() {
      Optional.ofNullable(ofRoute).ifPresent(local::release);
      Optional.ofNullable(ofAddress).ifPresent(shared::release);
    }

    private Future<Verdict> acquireShared(Lease lease) {
      return shared
          .acquire(lease)
          .map(
              (LeaseStore.Result result) ->
                  switch (result) {
                    case ACQUIRED -> Verdict.ALLOWED;
                    case FULL ->
                        new Verdict.TooManyConnections(
                            "an address may have at most " + lease.max() + " connections",
                            RETRY,
                            true);
                    case UNAVAILABLE -> Verdict.STORE_DOWN;
                  });
    }

    private Lease routeLease() {
      Policy policy = source.policy();
      Optional<ConnectionsCap> cap = policy.caps().find(ConnectionsCap.class, client);
      int max = cap.map(ConnectionsCap::max).orElse(Integer.MAX_VALUE);
      var lease = new Lease(policy.route(), client.connectionId(), max, OnFailure.LOCAL);
      ofRoute = replace(ofRoute, lease, local);
      return lease;
    }

    /** By the cap in force now. The lease is kept, to be released even if the cap is lifted. */
    private Optional<Lease> addressLease() {
      Policy policy = source.policy();
      ConnectionsPerIpCap cap = policy.caps().find(ConnectionsPerIpCap.class, client).orElse(null);
      if (cap == null) {
        return Optional.empty();
      }
      String key = policy.route() + ":connections:{" + client.ip() + "}";
      var lease = new Lease(key, client.connectionId(), cap.max(), cap.onFailure());
      ofAddress = replace(ofAddress, lease, shared);
      return Optional.of(lease);
    }

    /** The key differs when a reload has renamed the route. */
    private static Lease replace(@Nullable Lease old, Lease next, LeaseStore leases) {
      if (old != null && !old.key().equals(next.key())) {
        leases.release(old);
      }
      return next;
    }
  }
}
