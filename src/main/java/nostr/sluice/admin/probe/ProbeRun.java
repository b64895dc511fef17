package nostr.sluice.admin.probe;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketConnectOptions;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.limit.Durations;
import nostr.sluice.metrics.ProbeMetrics.Check;
import nostr.sluice.nostr.Signer;

/** One connection to a relay, and the time that each check on it took. */
final class ProbeRun {
  /** nostream drops what arrives in the first moment after the upgrade. */
  private static final long SETTLE_MILLIS = 250;

  private final Vertx vertx;
  private final WebSocketClient client;
  private final Route route;
  private final Signer key;
  private final Map<Check, Duration> passed = new EnumMap<>(Check.class);
  private Check lastCheck = Check.OPEN;

  ProbeRun(Vertx vertx, WebSocketClient client, Route route, Signer defaultKey) {
    this.vertx = vertx;
    this.client = client;
    this.route = route;
    this.key = requireNonNullElse(route.relay().probe().key(), defaultKey);
  }

  Future<WebSocket> open() {
    Future<WebSocket> connecting = client.connect(connectOptions(route));
    return timed(Check.OPEN, () -> connecting)
        .onFailure(tooLate -> connecting.onSuccess(WebSocket::close));
  }

  /** Runs the other checks, and closes the socket. */
  Future<Void> check(WebSocket socket) {
    var relay = new ProbeChecks(socket, key);
    return vertx
        .timer(SETTLE_MILLIS)
        .compose(settled -> timed(Check.READ, relay::read))
        .compose(
            read ->
                route.relay().probe().write()
                    ? timed(Check.WRITE, relay::write)
                    : Future.succeededFuture())
        .onComplete(any -> socket.close());
  }

  Map<Check, Duration> passed() {
    return passed;
  }

  /** The one that failed, if any did. */
  Check lastCheck() {
    return lastCheck;
  }

  private <T> Future<T> timed(Check check, Supplier<Future<T>> action) {
    lastCheck = check;
    long start = System.nanoTime();
    return action
        .get()
        .timeout(route.relay().probe().timeout().toMillis(), MILLISECONDS)
        .andThen(
            (result, failure) -> {
              if (failure == null) {
                passed.put(check, Duration.ofNanos(System.nanoTime() - start));
              }
            })
        .recover(cause -> Future.failedFuture(explain(check, cause)));
  }

  private String explain(Check check, Throwable cause) {
    String why =
        cause instanceof TimeoutException
            ? "no answer within " + Durations.format(route.relay().probe().timeout())
            : requireNonNullElse(cause.getMessage(), cause.toString());
    return "to " + check.name().toLowerCase(Locale.ROOT) + ": " + why;
  }

  static WebSocketConnectOptions connectOptions(Route route) {
    return RelayRequests.probe(route).setTimeout(route.relay().probe().timeout().toMillis());
  }
}
