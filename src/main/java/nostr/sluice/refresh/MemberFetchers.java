package nostr.sluice.refresh;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.WebSocketClient;
import java.util.List;
import nostr.sluice.config.Route;
import nostr.sluice.config.source.FollowsSource;
import nostr.sluice.config.source.GroupSource;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.refresh.fetch.MemberFetcher;
import nostr.sluice.refresh.follows.FollowsFetcher;
import nostr.sluice.refresh.url.UrlFetcher;

/**
 * Makes the fetcher for each sort of source. Their sockets belong to a Vert.x of their own, so that
 * not even TLS or framing takes time from the event loops that serve clients.
 */
final class MemberFetchers implements AutoCloseable {
  private final Vertx vertx;
  private final HttpClient http;
  private final WebSocketClient webSockets;

  MemberFetchers(VertxOptions options) {
    vertx = Vertx.vertx(new VertxOptions(options).setEventLoopPoolSize(1));
    http = vertx.createHttpClient(new HttpClientOptions().setKeepAlive(false));
    webSockets = vertx.createWebSocketClient(FollowsFetcher.clientOptions());
  }

  MemberFetcher of(GroupSource source, List<Route> routes) {
    return source instanceof UrlSource url
        ? new UrlFetcher(http, url)
        : new FollowsFetcher(webSockets, (FollowsSource) source, routes);
  }

  /** Does not wait for the sockets to close. */
  @Override
  public void close() {
    vertx.close();
  }
}
