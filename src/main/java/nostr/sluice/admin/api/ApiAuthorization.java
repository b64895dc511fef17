package nostr.sluice.admin.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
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
 * Decides who may read and who may change.
 *
 * @param boundHost where the port was opened, which a reload does not change
 */
record ApiAuthorization(String boundHost, Supplier<Config> config) {
  private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+)");
  private static final List<IpRange> LOOPBACK =
      List.of(IpRange.parse("127.0.0.0/8"), IpRange.parse("::1"));

  /** Throws a {@link ApiException} unless the request may go on. */
  void check(HttpServerRequest request) {
    MultiMap headers = request.headers();
    if (isFromAnotherOrigin(headers)) {
      throw new ApiException(403, "a page of another origin may not use this API");
    }
    boolean reads = request.method().equals(HttpMethod.GET);
    String token = config.get().admin().token();
    String authorization = headers.get("Authorization");
    Matcher bearer = BEARER.matcher(requireNonNullElse(authorization, ""));
    if (token != null && bearer.matches()) {
      if (!MessageDigest.isEqual(bearer.group(1).getBytes(UTF_8), token.getBytes(UTF_8))) {
        throw new ApiException(401, "the token is wrong");
      }
    } else if (!reads || !isLocal(headers)) {
      String operation = reads ? "reading, other than over loopback," : "a change";
      throw token == null
          ? new ApiException(403, operation + " needs admin.token, which is not set")
          : new ApiException(401, operation + " needs admin.token as a bearer token");
    }
  }

  /**
   * A browser's own verdict holds even behind a proxy that changes the Host. It gives none over
   * plain HTTP, but for loopback.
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

  /**
   * Any site can point its own name at 127.0.0.1, so the Host counts too. A proxy's clients may be
   * anywhere.
   */
  private boolean isLocal(MultiMap headers) {
    return isLoopback(boundHost)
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
