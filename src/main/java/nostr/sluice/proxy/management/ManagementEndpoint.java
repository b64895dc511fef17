package nostr.sluice.proxy.management;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.Rate;
import nostr.sluice.limit.SlidingWindow;
import nostr.sluice.limit.Store;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Nip98Auth;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.proxy.http.HttpTransfer;
import nostr.sluice.proxy.http.RequestBody;
import nostr.sluice.proxy.http.ResponseAmender;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the NIP-86 requests of the routes that have {@code managers}. The relay gets the methods
 * that Sluice does not know, unchanged, and authorizes those itself. It serves one event loop.
 */
public record ManagementEndpoint(Supplier<Config> config, BanLists lists, Store store) {
  private static final Logger LOG = LoggerFactory.getLogger(ManagementEndpoint.class);
  private static final int MAX_BODY_BYTES = 64 << 10;

  /** Longer than a signature is good for, also between replicas whose clocks differ. */
  private static final Limit ONCE =
      new SlidingWindow(new Rate(1, Nip98Auth.MAX_SKEW.multipliedBy(3)));

  /** Returns false, and does nothing, if this is no such request. */
  public boolean handle(ProxiedRequest proxied, RelayConnector connector) {
    HttpServerRequest request = proxied.request();
    if (proxied.route().settings().managers() == null) {
      return false;
    }
    if (isPreflight(request) && proxied.isForRoutePath()) {
      new ManagementResponse(proxied).allowCrossOrigin();
      return true;
    }
    if (isCall(request)) {
      RequestBody.read(proxied, MAX_BODY_BYTES).onSuccess(body -> onCall(proxied, connector, body));
      return true;
    }
    return false;
  }

  private static boolean isPreflight(HttpServerRequest request) {
    return request.method().equals(HttpMethod.OPTIONS)
        && "POST".equals(request.getHeader("Access-Control-Request-Method"));
  }

  private static boolean isCall(HttpServerRequest request) {
    String type = requireNonNullElse(request.getHeader("Content-Type"), "");
    return request.method().equals(HttpMethod.POST)
        && type.split(";", 2)[0].strip().equalsIgnoreCase(ManagementCall.MEDIA_TYPE);
  }

  private void onCall(ProxiedRequest proxied, RelayConnector connector, Buffer body) {
    ManagementCall call;
    try {
      call = ManagementCall.parse(body);
    } catch (IllegalArgumentException e) {
      new ManagementResponse(proxied).error(400, e.getMessage());
      return;
    }
    if (call.method().equals(SupportedMethods.NAME)) {
      Optional<ResponseAmender> merge = Optional.of(new SupportedMethods(proxied));
      authorize(proxied, body, manager -> HttpTransfer.forward(proxied, connector, body, merge));
    } else if (ManagementMethods.names().contains(call.method())) {
      authorize(proxied, body, manager -> run(proxied, manager, call));
    } else {
      HttpTransfer.forward(proxied, connector, body, Optional.empty());
    }
  }

  /** Hands the manager's key on, or answers the request. */
  private void authorize(ProxiedRequest proxied, Buffer body, Consumer<String> next) {
    var response = new ManagementResponse(proxied);
    var request = Nip98Auth.Request.of("POST", new RequestUrl(proxied)::is, body.getBytes());
    Event event;
    try {
      event =
          Nip98Auth.verify(proxied.request().getHeader("Authorization"), request, Instant.now());
    } catch (IllegalArgumentException e) {
      response.error(401, e.getMessage());
      return;
    }
    Route.Managers managers = proxied.route().settings().managers();
    if (managers == null || !managers.include(event.pubkey())) {
      response.error(401, "this key is no manager here");
      return;
    }
    useOnce(event)
        .onSuccess(
            result -> {
              if (result instanceof ChargeResult.Granted) {
                next.accept(event.pubkey());
              } else if (result instanceof ChargeResult.Refused) {
                response.error(401, "this signature has been used already");
              } else {
                response.error(503, "Redis is down, so a replay cannot be ruled out");
              }
            });
  }

  /** Counts the signature, since a client that repeats a call within a second signs the same id. */
  private Future<ChargeResult> useOnce(Event event) {
    RedisSettings redis = config.get().redis();
    OnFailure onFailure =
        redis != null && redis.onFailure() == OnFailure.CLOSED ? OnFailure.CLOSED : OnFailure.LOCAL;
    String counter =
        "nip98:{" + Hex.first128Bits(Sha256.hex(event.sig().toLowerCase(Locale.ROOT))) + "}";
    return store.spend(ChargeRequest.of(new Charge(ONCE, counter, 1, onFailure)));
  }

  private void run(ProxiedRequest proxied, String manager, ManagementCall call) {
    var response = new ManagementResponse(proxied);
    Route route = proxied.route().settings();
    var methods =
        new ManagementMethods(
            lists, config.get(), route, manager, proxied.client().address(), call);
    Vertx.currentContext()
        .executeBlocking(methods::run, false)
        .onFailure(
            cause -> {
              if (!(cause instanceof IllegalArgumentException)) {
                LOG.error("A NIP-86 call failed", cause);
              }
            })
        // Only the methods that list return a List. What the others change must be saved first.
        .compose(
            result ->
                result instanceof List
                    ? Future.succeededFuture(result)
                    : lists.save().get().map(result))
        .onComplete(response::result, cause -> response.error(200, cause.getMessage()));
  }
}
