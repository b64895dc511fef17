package nostr.sluice.config;

import io.vertx.core.http.RequestOptions;
import io.vertx.core.http.WebSocketClientOptions;
import io.vertx.core.http.WebSocketConnectOptions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.AllowedKeys;
import nostr.sluice.policy.client.ConfiguredGroup;
import org.jspecify.annotations.Nullable;

/** One entry of {@code routes}: which requests lead to which relay, and under which policy. */
public record Route(
    String name,
    Match match,
    Relay relay,
    Auth auth,
    Messages messages,
    @Nullable PluginSettings plugin,
    QueueSettings queue,
    @Nullable Managers managers,
    Policy policy,
    RuleOrigins origins) {

  /**
   * The requests that belong to the route.
   *
   * @param host null matches any
   * @param path the segments of the prefix; none matches any path
   */
  public record Match(@Nullable String host, List<String> path) {
    public boolean accepts(@Nullable String requestHost, List<String> requestPath) {
      return (host == null || host.equals(requestHost))
          && requestPath.size() >= path.size()
          && requestPath.subList(0, path.size()).equals(path);
    }
  }

  /** How the relay is reached and checked. */
  public record Relay(Upstream upstream, boolean preserveHost, ProbeSettings probe) {}

  /** Who sends the NIP-42 challenge. */
  public enum Challenger {
    RELAY,
    PROXY
  }

  /**
   * How clients authenticate.
   *
   * @param publicHosts what an AUTH's relay tag may name; if none, the request's own Host
   */
  public record Auth(Challenger challenger, Set<String> publicHosts) {}

  /** Who may manage the route through NIP-86, and the keys that they have let in. */
  public record Managers(List<ConfiguredGroup> groups, AllowedKeys allowedKeys) {
    public boolean include(String pubkey) {
      return groups.stream().anyMatch(group -> group.lists(null, pubkey));
    }
  }

  /** How WebSocket messages are passed on. */
  public record Messages(boolean compression, boolean rewriteReplies) {}

  /** For the client that sends {@link #probeRequest}s. */
  public static WebSocketClientOptions probeClientOptions() {
    return new WebSocketClientOptions()
        // By default, routes to one host would queue behind each other.
        .setMaxConnections(Integer.MAX_VALUE)
        .setClosingTimeout(1);
  }

  /** The handshake of a connection that checks or measures the relay. */
  public WebSocketConnectOptions probeRequest() {
    return ownRequest(new WebSocketConnectOptions())
        .setAllowOriginHeader(false)
        .putHeader("User-Agent", "sluice-probe");
  }

  /** Makes a request of Sluice's own look as if a local client had sent it through this route. */
  public <T extends RequestOptions> T ownRequest(T request) {
    Upstream upstream = relay.upstream;
    String host =
        Optional.ofNullable(match.host)
            .or(() -> auth.publicHosts.stream().sorted().findFirst())
            .filter(any -> relay.preserveHost)
            .orElse(upstream.authority());
    request
        .setHost(upstream.endpoint().host())
        .setPort(upstream.endpoint().port())
        .setSsl(upstream.tls())
        .setURI(upstream.path().isEmpty() ? "/" + String.join("/", match.path) : upstream.path())
        .putHeader("Host", host)
        .putHeader("X-Forwarded-For", "127.0.0.1")
        .putHeader("X-Real-IP", "127.0.0.1");
    return request;
  }
}
