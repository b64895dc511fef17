package nostr.sluice.config;

import java.util.List;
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
}
