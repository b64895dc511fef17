package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisAddress;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.topology.SlotMap;

/**
 * Connections to the masters of one {@link SlotMap}, which all end at the first failure of any.
 *
 * <p>A call is sent again only after NOSCRIPT, MOVED, ASK or TRYAGAIN. By those Redis says that
 * nothing ran, so nothing can count twice.
 */
final class MasterConnections {
  private static final int MAX_REDIRECTS = 5;
  private static final long TRY_AGAIN_MILLIS = 10;

  /** One way to send a call: to whom, whether after ASKING, and whether with the script's text. */
  private record Hop(
      RedisAddress server, boolean asking, boolean withSource, int redirects, long held) {}

  private final Vertx vertx;
  private final RedisTarget target;
  private final RedisConnector connector;
  private final SlotMap slotMap;
  private final Map<RedisAddress, PipelinedConnection> pipelines = new HashMap<>();
  private final Promise<Void> failure = Promise.promise();
  private int openCalls;
  private boolean retired;
  private boolean sharded;

  MasterConnections(Vertx vertx, RedisTarget target, RedisConnector connector, SlotMap slotMap) {
    this.vertx = vertx;
    this.target = target;
    this.connector = connector;
    this.slotMap = slotMap;
  }

  SlotMap slotMap() {
    return slotMap;
  }

  /** Succeeds once every master has taken a write within the timeout. */
  Future<?> probe() {
    return new WriteProbe(target, slotMap, this::sendToMaster)
        .run()
        .onSuccess(found -> sharded = found)
        .onFailure(this::fail);
  }

  /** Whether the keys of a call must share a hash tag. Known once the probe has passed. */
  boolean isSharded() {
    return sharded;
  }

  /** Fails when the link ends. It never succeeds. */
  Future<Void> failure() {
    return failure.future();
  }

  Future<Response> run(LuaScript.Call call) {
    openCalls++;
    return sendToMaster(call)
        .andThen(
            outcome -> {
              if (outcome.failed() && !isLimitedToTheCall(outcome.cause())) {
                fail(outcome.cause());
              }
              openCalls--;
              closeIfDone();
            });
  }

  /** Finds a hung master while no client is sending. */
  void pingIfIdle() {
    for (PipelinedConnection pipeline : List.copyOf(pipelines.values())) {
      if (pipeline.isIdle()) {
        pipeline.send(Request.cmd(Command.PING)).onFailure(this::fail);
      }
    }
  }

  /** Closes once its calls are answered. */
  void retire() {
    retired = true;
    closeIfDone();
  }

  void close() {
    fail(new RedisException("connection closed"));
  }

  private void closeIfDone() {
    if (retired && openCalls == 0) {
      close();
    }
  }

  private void fail(Throwable cause) {
    if (failure.tryFail(cause)) {
      List.copyOf(pipelines.values()).forEach(pipeline -> pipeline.fail(cause));
    }
  }

  /** A bad key, or a slot that is slow to move, says nothing about the other keys. */
  private boolean isLimitedToTheCall(Throwable error) {
    return RedisException.badKeyIn(error).isPresent() || isRedirect(RedisException.replyIn(error));
  }

  private boolean isRedirect(String reply) {
    return target.mode() == RedisTarget.Mode.CLUSTER
        && Stream.of("MOVED ", "ASK ", "TRYAGAIN").anyMatch(reply::startsWith);
  }

  private Future<Response> sendToMaster(LuaScript.Call call) {
    return send(call, new Hop(slotMap.masterOf(call.keys().get(0)), false, false, 0, 0));
  }

  private Future<Response> send(LuaScript.Call call, Hop hop) {
    if (failure().failed()) {
      return Future.failedFuture(failure().cause());
    }
    PipelinedConnection pipeline = pipelineTo(hop.server());
    if (hop.asking()) {
      pipeline.send(Request.cmd(Command.ASKING)).onFailure(this::fail);
    }
    return pipeline.send(call.request(hop.withSource())).recover(error -> resend(call, hop, error));
  }

  private Future<Response> resend(LuaScript.Call call, Hop last, Throwable error) {
    String reply = RedisException.replyIn(error);
    if (reply.startsWith("NOSCRIPT") && !last.withSource()) {
      return send(call, new Hop(last.server(), last.asking(), true, last.redirects(), last.held()));
    }
    if (!isRedirect(reply)) {
      return Future.failedFuture(error);
    }
    if (!reply.startsWith("TRYAGAIN") && last.redirects() < MAX_REDIRECTS) {
      RedisAddress next = last.server().redirectedBy(reply);
      return send(
          call, new Hop(next, reply.startsWith("ASK "), false, last.redirects() + 1, last.held()));
    }
    // The call's slot is on the move. If that takes too long the call fails, but not the link.
    if (last.held() >= target.timeout().toMillis()) {
      return Future.failedFuture(error);
    }
    var again = new Hop(last.server(), false, false, 0, last.held() + TRY_AGAIN_MILLIS);
    return vertx.timer(TRY_AGAIN_MILLIS).compose(due -> send(call, again));
  }

  private PipelinedConnection pipelineTo(RedisAddress server) {
    PipelinedConnection pipeline = pipelines.get(server);
    if (pipeline == null) {
      pipeline = connector.node(server);
      pipelines.put(server, pipeline);
      pipeline.failure().onFailure(this::fail);
    }
    return pipeline;
  }
}
