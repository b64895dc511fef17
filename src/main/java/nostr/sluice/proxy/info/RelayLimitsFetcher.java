package nostr.sluice.proxy.info;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.nostr.RelayQueryLimits;
import nostr.sluice.policy.cap.FilterLimitCap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the NIP-11 documents of the relays whose routes depend on their query limits. The last
 * result holds while a relay is down. Any thread may use it.
 */
public final class RelayLimitsFetcher {
  /** {@link #fetch} is to be called this often. */
  public static final Duration PERIOD = ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(RelayLimitsFetcher.class);
  private static final Duration MAX_AGE = ofMinutes(1);
  private static final Duration TIMEOUT = ofSeconds(4);

  private record Known(Upstream upstream, RelayQueryLimits limits, Instant readAt) {}

  private final HttpClient client;
  private final Map<String, Known> byRoute = new ConcurrentHashMap<>();

  public RelayLimitsFetcher(Vertx vertx) {
    client = vertx.createHttpClient(new HttpClientOptions().setKeepAlive(false));
  }

  public RelayQueryLimits of(Route route) {
    return known(route).map(Known::limits).orElse(RelayQueryLimits.UNKNOWN);
  }

  /** Reads the documents that are needed and not fresh. The future never fails. */
  public Future<?> fetch(List<Route> routes) {
    return Future.join(routes.stream().filter(this::isDue).map(this::fetch).toList())
        .otherwiseEmpty();
  }

  private boolean isDue(Route route) {
    Instant oldest = Instant.now().minus(MAX_AGE);
    return route
            .policy()
            .caps()
            .findAll(FilterLimitCap.class)
            .anyMatch(FilterLimitCap::needsRelayLimits)
        && known(route).filter(known -> known.readAt().isAfter(oldest)).isEmpty();
  }

  private Optional<Known> known(Route route) {
    return Optional.ofNullable(byRoute.get(route.name()))
        .filter(known -> known.upstream().equals(route.relay().upstream()));
  }

  private Future<?> fetch(Route route) {
    return client
        .request(request(route))
        .compose(
            request ->
                request
                    .exceptionHandler(reportedByTheResponse -> {})
                    .send()
                    .compose(RelayLimitsFetcher::read)
                    .timeout(TIMEOUT.toMillis(), MILLISECONDS)
                    .andThen(any -> request.connection().close()))
        .onSuccess(
            limits ->
                byRoute.put(
                    route.name(), new Known(route.relay().upstream(), limits, Instant.now())))
        .onFailure(
            cause ->
                LOG.debug(
                    "Route {} cannot read its relay's NIP-11 document: {}",
                    route.name(),
                    cause.toString()));
  }

  private static RequestOptions request(Route route) {
    return RelayRequests.through(route, new RequestOptions())
        .setConnectTimeout(TIMEOUT.toMillis())
        .putHeader("Accept", RelayInfo.MEDIA_TYPE)
        .putHeader("User-Agent", "sluice");
  }

  private static Future<RelayQueryLimits> read(HttpClientResponse response) {
    if (response.statusCode() >= 500) {
      return Future.failedFuture("it answered " + response.statusCode());
    }
    Buffer body = Buffer.buffer();
    return response
        .handler(
            part ->
                body.appendBuffer(
                    part, 0, Math.min(part.length(), RelayInfo.MAX_BYTES - body.length())))
        .end()
        .map(ended -> RelayInfo.read(new ByteArrayInputStream(body.getBytes())))
        .map(info -> info.map(RelayInfo::queryLimits).orElse(RelayQueryLimits.UNKNOWN));
  }
}
