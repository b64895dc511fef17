package nostr.sluice.admin.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.HttpException;
import java.security.MessageDigest;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;

/**
 * Lets a request through to the API if it has the token, or if it only reads and comes over
 * loopback. A web page of another origin is always refused.
 */
final class ApiAuthorization implements Handler<RoutingContext> {
  private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+)");
  private static final List<IpRange> LOOPBACK =
      List.of(IpRange.parse("127.0.0.0/8"), IpRange.parse("::1"));

  private final Supplier<Config> config;

  /** Read once, since a reload does not move the port. */
  private final boolean boundToLoopback;

  ApiAuthorization(Supplier<Config> config) {
    this.config = config;
    this.boundToLoopback = isLoopback(config.get().admin().listen().host());
  }

  @Override
  public void handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    MultiMap headers = request.headers();
    if (isFromAnotherOrigin(headers)) {
      throw new HttpException(403, "a page of another origin may not use this API");
    }
    boolean reads = request.method().equals(HttpMethod.GET);
    String token = config.get().admin().token();
    String authorization = headers.get("Authorization");
    Matcher bearer = BEARER.matcher(requireNonNullElse(authorization, ""));
    if (token != null && bearer.matches()) {
      if (!MessageDigest.isEqual(bearer.group(1).getBytes(UTF_8), token.getBytes(UTF_8))) {
        throw new HttpException(401, "the token is wrong");
      }
    } else if (!reads || !isLocal(headers)) {
      String operation = reads ? "reading, other than over loopback," : "a change";
      throw token == null
          ? new HttpException(403, operation + " needs admin.token, which is not set")
          : new HttpException(401, operation + " needs admin.token as a bearer token");
    }
    context.next();
  }

  /**
   * Prefers Sec-Fetch-Site, which is right even behind a proxy that changes the Host. Browsers send
   * it only over HTTPS or loopback.
   */
  private static boolean isFromAnotherOrigin(MultiMap headers) {
    String site = headers.get("Sec-Fetch-Site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = headers.get("Origin");
    return origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(headers.get("Host"));
  }

  /** Checks the Host too, against DNS rebinding. A request that a proxy forwarded is not local. */
  private boolean isLocal(MultiMap headers) {
    return boundToLoopback
        && isLoopback(requireNonNullElse(headers.get("Host"), "").replaceFirst(":\\d+$", ""))
        && Stream.of("Forwarded", "X-Forwarded-For", "X-Real-IP").noneMatch(headers::contains);
  }

  private static boolean isLoopback(String host) {
    return host.equalsIgnoreCase("localhost")
        || IpAddress.parse(host)
            .filter(address -> LOOPBACK.stream().anyMatch(range -> range.contains(address)))
            .isPresent();
  }
}
