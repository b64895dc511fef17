package nostr.sluice.proxy.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.limit.WarningThrottle;
import nostr.sluice.queue.Prober;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a queue's probes to its relay, on one event loop. It connects when the first is needed.
 *
 * <p>A relay may give each connection to one of its threads, as strfry does. So probes go round
 * several connections, and stay on one for as long as they are late there.
 */
final class QueueProber implements Prober {
  private static final Logger LOG = LoggerFactory.getLogger(QueueProber.class);

  /** As many as strfry has query threads by default. */
  private static final int CONNECTIONS = 3;

  private static final long TIMEOUT_MILLIS = 10_000;

  /** A relay that answers pings, and has never answered a probe in this time, ignores probes. */
  private static final long IGNORED_MILLIS = 2_500;

  /**
   * The wait is longer for a relay that passes its health check, since it is probably just busy.
   */
  private static final long IGNORED_IF_HEALTHY_MILLIS = 9_000;

  private static final long RECONNECT_MILLIS = 1_000;
  private static final long MAX_UNUSED_MILLIS = 300_000;

  private final Context loop;
  private final Vertx vertx;
  private final WebSocketClient client;
  private final BooleanSupplier isHealthy;

  /** The next one first. One that the relay has refused stays here for a while, as a failure. */
  private final Deque<Future<ProbeSocket>> sockets = new ArrayDeque<>();

  private final WarningThrottle warnings = new WarningThrottle();
  private volatile Route route;

  /** While it is not answered, no other probe is sent. */
  private Future<?> ignoredProbe = Future.succeededFuture();

  private boolean everAnswered;
  private boolean warned;
  private long idleTimer = -1;

  QueueProber(Context loop, WebSocketClient client, Route route, BooleanSupplier isHealthy) {
    this.isHealthy = isHealthy;
    this.loop = loop;
    this.vertx = loop.owner();
    this.client = client;
    this.route = route;
  }

  void setRoute(Route reloaded) {
    route = reloaded;
  }

  @Override
  public void schedule(long delay, Runnable task) {
    loop.runOnContext(now -> vertx.setTimer(NANOSECONDS.toMillis(delay), due -> task.run()));
  }

  @Override
  public void probe(Listener listener) {
    loop.runOnContext(
        now -> {
          vertx.cancelTimer(idleTimer);
          idleTimer = vertx.setTimer(MAX_UNUSED_MILLIS, due -> disconnect());
          sockets.removeIf(socket -> socket.succeeded() && socket.result().isClosed());
          while (sockets.size() < CONNECTIONS) {
            sockets.add(connect());
          }
          probeNextSocket(listener);
        });
  }

  private void probeNextSocket(Listener listener) {
    if (!ignoredProbe.isComplete()) {
      giveUp(listener, "it does not answer");
    } else if (sockets.stream().allMatch(Future::failed)) {
      giveUp(listener, String.valueOf(sockets.element().cause().getMessage()));
    } else {
      while (sockets.element().failed()) {
        sockets.add(sockets.remove());
      }
      sockets
          .element()
          .compose(socket -> send(socket, listener))
          .onComplete(ping -> onAnswer(listener, ping), cause -> onFailure(listener, cause));
    }
  }

  /**
   * The answer's future has no Vert.x context, so its {@link Future#timeout} would fire on another
   * thread.
   */
  private Future<Long> send(ProbeSocket socket, Listener listener) {
    listener.sent();
    Future<Long> answer = socket.probe();
    Promise<Long> result = Promise.promise();
    long timeout = vertx.setTimer(TIMEOUT_MILLIS, due -> result.tryFail(new TimeoutException()));
    if (!everAnswered) {
      vertx.setTimer(
          isHealthy.getAsBoolean() ? IGNORED_IF_HEALTHY_MILLIS : IGNORED_MILLIS,
          due -> {
            if (!answer.isComplete() && socket.hasPong()) {
              ignoredProbe = answer;
              result.tryFail("ignored");
            }
          });
    }
    answer.onSuccess(ping -> everAnswered = true).onComplete(result::tryComplete, result::tryFail);
    return result.future().andThen(any -> vertx.cancelTimer(timeout));
  }

  private void onAnswer(Listener listener, long ping) {
    warned = false;
    if (listener.answered(ping)) {
      sockets.add(sockets.remove());
    }
  }

  private void onFailure(Listener listener, Throwable cause) {
    if (cause instanceof TimeoutException) {
      warn("it has not answered within 10s");
      disconnect();
      listener.timedOut();
      return;
    }
    if (ignoredProbe.isComplete() && sockets.element().succeeded()) {
      sockets.remove().result().close();
      sockets.add(retryLater(Future.failedFuture(cause)));
    }
    probeNextSocket(listener);
  }

  private void giveUp(Listener listener, String cause) {
    warn(cause + ", so it protects the relay little");
    listener.unavailable();
  }

  private void warn(String cause) {
    if (!warned && warnings.tryAcquire()) {
      warned = true;
      LOG.warn("The queue of route {} cannot measure its relay: {}", route.name(), cause);
    }
  }

  private Future<ProbeSocket> connect() {
    Future<ProbeSocket> opening =
        client.connect(RelayRequests.probe(route)).map(socket -> new ProbeSocket(vertx, socket));
    return retryLater(
        opening
            .timeout(TIMEOUT_MILLIS, MILLISECONDS)
            .onFailure(tooLate -> opening.onSuccess(ProbeSocket::close)));
  }

  private Future<ProbeSocket> retryLater(Future<ProbeSocket> socket) {
    socket.onFailure(cause -> vertx.setTimer(RECONNECT_MILLIS, due -> sockets.remove(socket)));
    return socket;
  }

  private void disconnect() {
    sockets.forEach(socket -> socket.onSuccess(ProbeSocket::close));
    sockets.clear();
  }
}
