package nostr.sluice.admin.probe;

import io.vertx.core.http.WebSocketClient;
import java.util.Optional;
import nostr.sluice.config.Route;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns of a route that does not compress, in front of a relay that does. Its clients then get far
 * more bytes than the relay alone would send them.
 */
final class CompressionCheck {
  private static final Logger LOG = LoggerFactory.getLogger(CompressionCheck.class);
  private static final String EXTENSIONS = "Sec-WebSocket-Extensions";
  private static final String DEFLATE = "permessage-deflate";

  private final WebSocketClient client;
  private boolean due;
  private volatile boolean relayCompresses;

  CompressionCheck(WebSocketClient client) {
    this.client = client;
  }

  /** For a start or a reload. */
  void reset() {
    due = true;
    relayCompresses = false;
  }

  /** Uses a handshake of its own, so that the probe's connection stays like a session's. */
  void runIfDue(Route route) {
    if (!due || route.messages().compression()) {
      return;
    }
    due = false;
    client
        .connect(ProbeRun.connectOptions(route).putHeader(EXTENSIONS, DEFLATE))
        .onSuccess(
            socket -> {
              relayCompresses =
                  socket.headers().getAll(EXTENSIONS).stream()
                      .anyMatch(extension -> extension.contains(DEFLATE));
              warning(route).ifPresent(LOG::warn);
              // The relay may already send compressed frames, which this client cannot read.
              socket.exceptionHandler(unreadable -> {}).close();
            });
  }

  /** Any thread may ask. */
  Optional<String> warning(Route route) {
    return relayCompresses && !route.messages().compression()
        ? Optional.of(
            "The relay of route %s offers compression and the route does not, so clients get up to twice the bytes; set compression: true, or use --compression"
                .formatted(route.name()))
        : Optional.empty();
  }
}
