package nostr.sluice.proxy.upstream;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.toUnmodifiableSet;

import io.netty.channel.Channel;
import io.netty.channel.ConnectTimeoutException;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import nostr.sluice.config.Upstream;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.RelayUrl;
import nostr.sluice.policy.client.Client;
import nostr.sluice.proxy.address.RequestOrigin;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.inbound.ErrorResponses;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.routing.RequestPath;
import nostr.sluice.vertx.Sockets;

/**
 * A client's HTTP request with its route, and the request to the relay that is made from it.
 *
 * @param uri the path and query to send to the relay
 * @param headers the headers to send to the relay
 * @param timeout how long the relay may take
 */
public record ProxiedRequest(
    HttpServerRequest request,
    LiveRoute route,
    RequestOrigin origin,
    Client client,
    String uri,
    MultiMap headers,
    Duration timeout) {

  Upstream upstream() {
    return route.settings().relay().upstream();
  }

  public ClientConnection connection() {
    return ClientConnection.of(request);
  }

  /** The host names by which the client says that it reached the relay. */
  public Set<String> hosts() {
    return Stream.of(request.getHeader("Host"), origin.host())
        .flatMap(host -> Optional.ofNullable(host).flatMap(RelayUrl::host).stream())
        .collect(toUnmodifiableSet());
  }

  public RequestPath path() {
    return new RequestPath(requireNonNullElse(request.path(), ""));
  }

  /** Whether it asks for the route's own path, and not for one below that. */
  public boolean isForRoutePath() {
    return path().names().equals(route.settings().match().path());
  }

  /** The request line and headers for the relay. */
  public HttpRequest relayHead() {
    var head =
        new DefaultHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.valueOf(request.method().name()), uri);
    headers.forEach((name, value) -> head.headers().add(name, value));
    return head;
  }

  /** Fails the promise with a {@link TimeoutException}, unless it completes within the timeout. */
  public void startTimeout(Promise<?> promise) {
    Runnable expire =
        () ->
            promise.tryFail(new TimeoutException("no answer within " + Durations.format(timeout)));
    var timer = socket().eventLoop().schedule(expire, timeout.toMillis(), MILLISECONDS);
    promise.future().onComplete(any -> timer.cancel(false));
  }

  /** Watches the socket, because Vert.x closes its HTTP connection at an upgrade. */
  public Future<Void> clientClosed() {
    Promise<Void> closed = Promise.promise();
    socket().closeFuture().addListener(any -> closed.complete());
    return closed.future();
  }

  /**
   * Answers the client with a 502 or 504. A reset by the client also ends up here, just before its
   * socket closes, so the relay's failure is recorded only in the event loop's next iteration.
   */
  public void fail(Throwable cause) {
    socket().eventLoop().execute(() -> reportRelayFailure(cause));
  }

  private Channel socket() {
    return Sockets.of(request.connection());
  }

  private void reportRelayFailure(Throwable cause) {
    if (!socket().isActive()) {
      return;
    }
    route.metrics().relayFailed(upstream() + ": " + describe(cause));
    if (cause instanceof TimeoutException || cause instanceof ConnectTimeoutException) {
      ErrorResponses.text(request, 504, "error: the relay did not answer in time");
    } else {
      ErrorResponses.text(request, 502, "error: the relay cannot be reached");
    }
  }

  /** The outer message of a failed TLS handshake does not say why it failed. */
  private static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof SSLException && cause != null
        ? describe(cause)
        : requireNonNullElse(failure.getMessage(), failure.toString());
  }
}
