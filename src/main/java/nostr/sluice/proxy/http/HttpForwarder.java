package nostr.sluice.proxy.http;

import io.vertx.core.Vertx;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;

/**
 * Streams plain HTTP to the relay and back. The upgrade headers are gone, so it cannot become a
 * tunnel.
 */
public record HttpForwarder(Vertx vertx, RelayConnector connector) {
  public void forward(ProxiedRequest exchange) {
    connector
        .connect(exchange)
        .onComplete(relay -> new HttpTransfer(vertx, exchange, relay).start(), exchange::fail);
  }
}
