package nostr.sluice.admin.probe;

import io.vertx.core.http.WebSocketClient;
import nostr.sluice.config.Route;
import nostr.sluice.metrics.RouteMetrics;

/**
 * Warns of a route that does not compress, in front of a relay that does. Its clients then get far
 * more bytes than the relay alone would send them.
 */
record CompressionCheck(WebSocketClient client, RouteMetrics metrics) {
  private static final String EXTENSIONS = "Sec-WebSocket-Extensions";
  private static final String DEFLATE = "permessage-deflate";

  /** Uses a handshake of its own, so that the probe's connection stays like a session's. */
  void run(Route route) {
    if (route.messages().compression()) {
      return;
    }
    client
        .connect(
            route
                .probeRequest()
                .setTimeout(route.relay().probe().timeout().toMillis())
                .putHeader(EXTENSIONS, DEFLATE))
        .onSuccess(
            socket -> {
              if (socket.headers().getAll(EXTENSIONS).stream()
                  .anyMatch(extension -> extension.contains(DEFLATE))) {
                metrics.warn(warning(route));
              }
              // The relay may already send compressed frames, which this client cannot read.
              socket.exceptionHandler(unreadable -> {}).close();
            });
  }

  private static String warning(Route route) {
    return "The relay of route %s offers compression and the route does not, so clients get up to twice the bytes; set compression: true, or use --compression"
        .formatted(route.name());
  }
}
