package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Optional;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.SharedStore;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.failover.MasterRouter;
import nostr.sluice.store.redis.script.ScriptClient;

/**
 * Sends the charge requests of one event loop to Redis. Those of one turn of the loop share a call.
 * If Redis is sharded, each request is split by hash tag instead.
 */
public final class ChargeSender {
  private final Vertx vertx;
  private final ScriptClient scripts;
  private final MasterRouter router;
  private ChargeBatch batch = new ChargeBatch();

  public ChargeSender(Vertx vertx, ScriptClient scripts, MasterRouter router) {
    this.vertx = vertx;
    this.scripts = scripts;
    this.router = router;
  }

  /** See {@link SharedStore#spend(ChargeRequest, SharedStore.Fallback)}. */
  public Future<Decision> spend(ChargeRequest request, SharedStore.Fallback fallback) {
    return router.isSharded() && router.isAnyMasterUp()
        ? new CrossSlotCharge(this, scripts, request, fallback).spend()
        : send(request, true).compose(reply -> failOnBadKey(reply.result(), reply.badKey()));
  }

  /** Without {@code commit}, it only asks for the waits. With shards, all keys share a hash tag. */
  Future<ChargeReply> send(ChargeRequest request, boolean commit) {
    boolean first = batch.isEmpty();
    Future<ChargeReply> reply = batch.add(request, commit);
    // With shards, most requests differ in their hash tags, and a slot that is moving would hold up
    // the whole batch. In an outage, the failure is known at once.
    if (batch.isFull() || router.isSharded() || !router.isAnyMasterUp()) {
      flush();
    } else if (first) {
      vertx.runOnContext(endOfTurn -> flush());
    }
    return reply;
  }

  /** A bad key fails the request, unless another counter has refused it anyway. */
  static Future<Decision> failOnBadKey(ChargeResult result, Optional<String> badKey) {
    return badKey.isPresent() && result instanceof ChargeResult.Granted
        ? Future.failedFuture(RedisException.badKey(badKey.get()))
        : Future.succeededFuture(new Decision(result, true));
  }

  private void flush() {
    if (!batch.isEmpty()) {
      ChargeBatch ready = batch;
      batch = new ChargeBatch();
      ready.send(scripts);
    }
  }
}
