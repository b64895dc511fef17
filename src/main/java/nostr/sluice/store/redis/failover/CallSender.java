package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.stream.Stream;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;

/**
 * Sends a script's call, and follows redirects. An error that concerns more than the call ends the
 * connection that it came from, which starts an outage of that master.
 *
 * <p>A call is sent again only after NOSCRIPT, MOVED, ASK or TRYAGAIN. By those Redis says that
 * nothing ran, so nothing can count twice.
 */
record CallSender(RedisConnector connector, MasterConnections connections) {
  private static final int MAX_REDIRECTS = 5;
  private static final long TRY_AGAIN_MILLIS = 10;

  /** One try at a call. It may follow an ASKING, and may send the script's source. */
  private record Attempt(boolean asking, boolean withSource, int redirects, long waitedMillis) {}

  private static final Attempt FIRST = new Attempt(false, false, 0, 0);

  Future<Response> send(LuaScript.Call call, PipelinedConnection connection) {
    return send(call, connection, FIRST);
  }

  private Future<Response> send(
      LuaScript.Call call, PipelinedConnection connection, Attempt attempt) {
    if (attempt.asking()) {
      connection.send(Request.cmd(Command.ASKING)).onFailure(connection::fail);
    }
    return connection
        .send(call.request(attempt.withSource()))
        .recover(error -> retry(call, connection, attempt, error));
  }

  private Future<Response> retry(
      LuaScript.Call call, PipelinedConnection source, Attempt last, Throwable error) {
    String reply = RedisException.replyIn(error);
    if (reply.startsWith("NOSCRIPT") && !last.withSource()) {
      return send(
          call, source, new Attempt(last.asking(), true, last.redirects(), last.waitedMillis()));
    }
    if (!isRedirect(reply)) {
      if (!affectsOnlyTheCall(error)) {
        source.fail(error);
      }
      return Future.failedFuture(error);
    }
    if (!reply.startsWith("TRYAGAIN") && last.redirects() < MAX_REDIRECTS) {
      // Such as "ASK 3999 10.0.0.7:6379".
      int colon = reply.lastIndexOf(':');
      String host = reply.substring(reply.lastIndexOf(' ') + 1, colon);
      Endpoint next = source.peer(host, Integer.parseInt(reply.substring(colon + 1)));
      boolean asking = reply.startsWith("ASK ");
      if (!asking) {
        connections.noteMovedTo(next);
      }
      return redirect(
          call, next, new Attempt(asking, false, last.redirects() + 1, last.waitedMillis()));
    }
    // The call's slot is migrating. If that takes too long, only this call fails.
    if (last.waitedMillis() >= connector.target().timeout().toMillis()) {
      return Future.failedFuture(error);
    }
    var again = new Attempt(false, false, 0, last.waitedMillis() + TRY_AGAIN_MILLIS);
    return connector
        .vertx()
        .timer(TRY_AGAIN_MILLIS)
        .compose(due -> redirect(call, source.server(), again));
  }

  private Future<Response> redirect(LuaScript.Call call, Endpoint server, Attempt attempt) {
    PipelinedConnection connection = connections.connectionForRedirect(server);
    return connection == null
        ? Future.failedFuture(RedisException.at(server, "the master is down"))
        : send(call, connection, attempt);
  }

  private boolean isRedirect(String reply) {
    return connector.target().mode() == RedisTarget.Mode.CLUSTER
        && Stream.of("MOVED ", "ASK ", "TRYAGAIN").anyMatch(reply::startsWith);
  }

  /** A bad key, or a slot that the master has given up, says nothing about its other keys. */
  private static boolean affectsOnlyTheCall(Throwable error) {
    return RedisException.badKeyIn(error).isPresent()
        || RedisException.replyIn(error).startsWith("CLUSTERDOWN Hash slot not served");
  }
}
