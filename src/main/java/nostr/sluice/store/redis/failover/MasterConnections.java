package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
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

  /** One try at a call. It may follow an ASKING, and may send the script's source. */
  private record Attempt(
      Endpoint server, boolean asking, boolean withSource, int redirects, long waitedMs) {}

  private final RedisTarget target;
  private final RedisConnector connector;
  private final SlotMap slotMap;
  private final Map<Endpoint, PipelinedConnection> connections = new HashMap<>();
  private final Promise<Void> failure = Promise.promise();
  private int openCalls;
  private boolean closing;

  MasterConnections(RedisConnector connector, SlotMap slotMap) {

    this.target = connector.target();
    this.connector = connector;
    this.slotMap = slotMap;
  }

  SlotMap slotMap() {
    return slotMap;
  }

  /** Succeeds once every master has taken a write, with whether Redis is sharded. */
  Future<Boolean> probe() {
    return new WriteProbe(target, slotMap, this::sendToMaster).run().onFailure(this::fail);
  }

  /** Fails when the connections end. It never succeeds. */
  Future<Void> failure() {
    return failure.future();
  }

  Future<Response> run(LuaScript.Call call) {
    openCalls++;
    return sendToMaster(call)
        .andThen(
            outcome -> {
              if (outcome.failed() && !affectsOnlyTheCall(outcome.cause())) {
                fail(outcome.cause());
              }
              openCalls--;
              closeIfDone();
            });
  }

  /** Finds a hung master while no client is sending. */
  void pingIfIdle() {
    for (PipelinedConnection connection : List.copyOf(connections.values())) {
      if (connection.isIdle()) {
        connection.send(Request.cmd(Command.PING)).onFailure(this::fail);
      }
    }
  }

  /** Closes once the open calls are answered. */
  void closeWhenIdle() {
    closing = true;
    closeIfDone();
  }

  void close() {
    fail(new RedisException("connection closed"));
  }

  private void closeIfDone() {
    if (closing && openCalls == 0) {
      close();
    }
  }

  private void fail(Throwable cause) {
    if (failure.tryFail(cause)) {
      List.copyOf(connections.values()).forEach(connection -> connection.fail(cause));
    }
  }

  /** A bad key, or a slot that is slow to move, says nothing about the other keys. */
  private boolean affectsOnlyTheCall(Throwable error) {
    return RedisException.badKeyIn(error).isPresent() || isRedirect(RedisException.replyIn(error));
  }

  private boolean isRedirect(String reply) {
    return target.mode() == RedisTarget.Mode.CLUSTER
        && Stream.of("MOVED ", "ASK ", "TRYAGAIN").anyMatch(reply::startsWith);
  }

  private Future<Response> sendToMaster(LuaScript.Call call) {
    return send(call, new Attempt(slotMap.masterOf(call.keys().get(0)), false, false, 0, 0));
  }

  private Future<Response> send(LuaScript.Call call, Attempt attempt) {
    if (failure().failed()) {
      return Future.failedFuture(failure().cause());
    }
    PipelinedConnection connection = connectionTo(attempt.server());
    if (attempt.asking()) {
      connection.send(Request.cmd(Command.ASKING)).onFailure(this::fail);
    }
    return connection
        .send(call.request(attempt.withSource()))
        .recover(error -> retry(call, attempt, connection, error));
  }

  private Future<Response> retry(
      LuaScript.Call call, Attempt last, PipelinedConnection source, Throwable error) {
    String reply = RedisException.replyIn(error);
    if (reply.startsWith("NOSCRIPT") && !last.withSource()) {
      return send(
          call, new Attempt(last.server(), last.asking(), true, last.redirects(), last.waitedMs()));
    }
    if (!isRedirect(reply)) {
      return Future.failedFuture(error);
    }
    if (!reply.startsWith("TRYAGAIN") && last.redirects() < MAX_REDIRECTS) {
      // Such as "ASK 3999 10.0.0.7:6379".
      int colon = reply.lastIndexOf(':');
      String host = reply.substring(reply.lastIndexOf(' ') + 1, colon);
      Endpoint next = source.peer(host, Integer.parseInt(reply.substring(colon + 1)));
      boolean asking = reply.startsWith("ASK ");
      return send(call, new Attempt(next, asking, false, last.redirects() + 1, last.waitedMs()));
    }
    // The call's slot is migrating. If that takes too long, only this call fails.
    if (last.waitedMs() >= target.timeout().toMillis()) {
      return Future.failedFuture(error);
    }
    var again = new Attempt(last.server(), false, false, 0, last.waitedMs() + TRY_AGAIN_MILLIS);
    return connector.vertx().timer(TRY_AGAIN_MILLIS).compose(due -> send(call, again));
  }

  private PipelinedConnection connectionTo(Endpoint server) {
    PipelinedConnection connection = connections.get(server);
    if (connection == null) {
      connection = connector.connectToNode(server);
      connections.put(server, connection);
      connection.failure().onFailure(this::fail);
    }
    return connection;
  }
}
