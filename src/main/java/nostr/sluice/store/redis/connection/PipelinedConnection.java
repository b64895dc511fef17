package nostr.sluice.store.redis.connection;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import nostr.sluice.limit.Durations;
import nostr.sluice.net.Endpoint;
import nostr.sluice.vertx.RedisClientInternals;
import org.jspecify.annotations.Nullable;

/**
 * One connection to one server, which is never reopened. It lives on one event loop, and sends
 * requests in the order given. Those past the connection's capacity are queued here, since a flood
 * must not look like an outage.
 */
public final class PipelinedConnection {
  private static final int MAX_IN_FLIGHT = 256;

  private record Call(Request request, Promise<Response> reply) {}

  private final Endpoint server;
  private final List<Redis> clients;
  private final ResponseTimeout responseTimeout;
  private final Promise<Void> failure = Promise.promise();
  private final Queue<Call> waiting = new ArrayDeque<>();
  private final Queue<Call> inFlight = new ArrayDeque<>();
  private @Nullable RedisConnection connection;

  /**
   * Takes requests at once, and sends them when it has connected.
   *
   * @param clients one for each login; the first that Redis accepts is used
   */
  PipelinedConnection(
      Vertx vertx,
      Endpoint server,
      List<Redis> clients,
      Duration connectTimeout,
      Duration timeout) {
    this.server = server;
    this.clients = clients;
    this.responseTimeout =
        new ResponseTimeout(
            vertx,
            timeout,
            () -> !inFlight.isEmpty(),
            () -> fail(RedisException.at(server, "no answer within " + Durations.format(timeout))));
    String late = "no connection within " + Durations.format(connectTimeout);
    long timer =
        vertx.setTimer(connectTimeout.toMillis(), id -> fail(RedisException.at(server, late)));
    connect(0)
        .onComplete(outcome -> vertx.cancelTimer(timer))
        .onComplete(this::onConnected, cause -> fail(RedisException.at(server, cause)));
  }

  public Endpoint server() {
    return server;
  }

  /** Another server that this one names in a reply. Without a host, it is on this one's host. */
  public Endpoint peer(@Nullable Object host, int port) {
    String name = Objects.toString(host, "");
    return new Endpoint(name.isEmpty() ? server.host() : name, port);
  }

  /** Fails when the connection ends. It never succeeds. */
  public Future<Void> failure() {
    return failure.future();
  }

  public boolean isIdle() {
    return inFlight.isEmpty() && waiting.isEmpty();
  }

  /** Fails with a {@link RedisException}. An error reply leaves the connection open. */
  public Future<Response> send(Request request) {
    if (failure().failed()) {
      return Future.failedFuture(failure().cause());
    }
    var call = new Call(request, Promise.promise());
    waiting.add(call);
    sendWaiting();
    return call.reply().future();
  }

  public void close() {
    fail(RedisException.at(server, "connection closed"));
  }

  /** Ends the connection, and fails every call that is still open, oldest first. */
  public void fail(Throwable cause) {
    if (failure.tryFail(cause)) {
      clients.forEach(Redis::close);
      var open = new ArrayList<>(inFlight);
      open.addAll(waiting);
      inFlight.clear();
      waiting.clear();
      open.forEach(call -> call.reply().tryFail(cause));
    }
  }

  private Future<RedisConnection> connect(int login) {
    return clients
        .get(login)
        .connect()
        .recover(
            error ->
                login + 1 < clients.size()
                        && String.valueOf(error.getMessage()).contains("WRONGPASS")
                    ? connect(login + 1)
                    : Future.failedFuture(error));
  }

  private void onConnected(RedisConnection opened) {
    RedisClientInternals.batchFlushes(opened);
    connection = opened;
    opened.exceptionHandler(cause -> fail(RedisException.at(server, cause)));
    opened.endHandler(end -> close());
    sendWaiting();
  }

  private void sendWaiting() {
    while (connection != null && inFlight.size() < MAX_IN_FLIGHT && !waiting.isEmpty()) {
      Call call = waiting.remove();
      if (inFlight.isEmpty()) {
        responseTimeout.restart();
      }
      inFlight.add(call);
      connection.send(call.request()).onComplete((reply, error) -> onReply(call, reply, error));
    }
  }

  private void onReply(Call call, @Nullable Response reply, @Nullable Throwable error) {
    RedisException failed = error == null ? null : RedisException.at(server, error);
    if (failed != null && RedisException.replyIn(failed).isEmpty()) {
      fail(failed);
    } else if (inFlight.remove(call)) {
      responseTimeout.restart();
      call.reply().complete(reply, failed);
      sendWaiting();
    }
  }
}
