package nostr.sluice.proxy.upstream;

import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.config.Route;
import nostr.sluice.proxy.address.RequestOrigin;
import nostr.sluice.proxy.header.ProxyHeaders;

/** Builds the headers for the relay: the client's own, with its real address and no other. */
public final class RelayRequestHeaders {
  /** Some relay or framework takes each of these for the client's address. */
  private static final Pattern ADDRESS_HEADER =
      Pattern.compile(
          "(x-)?(original-)?forwarded(-for|-proto|-host)?|x-real-ip|x-envoy-external-address|x-remote-(ip|addr)"
              + "|cf-pseudo-ipv4|cloudfront-viewer-address|.*(client|connecting|originating)-?ip(v6)?");

  private RelayRequestHeaders() {}

  public static MultiMap of(
      MultiMap fromClient, RequestOrigin origin, Route route, ClientIpSettings settings) {
    MultiMap headers = ProxyHeaders.endToEnd(fromClient);
    for (String name : List.copyOf(headers.names())) {
      // CGI-style servers read an underscore as a hyphen.
      if (ADDRESS_HEADER.matcher(name.toLowerCase(Locale.ROOT).replace('_', '-')).matches()) {
        headers.remove(name);
      }
    }
    headers.remove(settings.header());
    headers.set("X-Forwarded-For", origin.address().toString());
    headers.set("X-Real-IP", origin.address().toString());
    headers.set("X-Forwarded-Proto", origin.scheme());
    if (origin.host() != null) {
      headers.set("X-Forwarded-Host", origin.host());
    }
    if (!route.relay().preserveHost() || !headers.contains("Host")) {
      headers.set("Host", route.relay().upstream().authority());
    }
    return headers;
  }
}
