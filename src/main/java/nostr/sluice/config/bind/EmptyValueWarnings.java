package nostr.sluice.config.bind;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The settings that protect less when they are left out, and what then happens. An empty value
 * counts as left out, and often comes from a variable that somebody forgot.
 */
final class EmptyValueWarnings {
  /** Patterns for a setting's path, without the indices. */
  private static final List<Map.Entry<String, String>> EFFECTS =
      List.of(
          entry("routes.writers", "everyone may write"),
          entry("routes.readers", "everyone may read"),
          entry("routes.block", "it blocks nobody"),
          entry("routes.caps.*", "it caps nothing, or only by its default"),
          entry("routes.plugin", "no plugin checks events"),
          entry("routes.host", "the route serves any host"),
          entry("routes.path", "the route serves any path"),
          entry("routes.presets", "it adds no preset"),
          entry("routes.queue(.+)?", "the default applies"),
          entry("routes.limits", "the default limits apply"),
          entry(
              "routes.limits.(type|per|kinds|only|min_age|max_age)",
              "the rule may count other traffic"),
          entry("routes.limits.(burst|half_life)", "the burst is the rate's whole count"),
          entry("routes.limits.(cost|algorithm|on_failure)", "the default applies"),
          entry("groups.+\\.(refresh|follows\\.(?!of$)\\w+)", "the default applies"),
          entry("state_dir", "nothing outlasts a restart"),
          entry("groups.+", "it adds no member"),
          entry("bans", "nobody is banned automatically"),
          entry("bans.(max_)?duration", "the default applies"),
          entry("tls", "clients connect without TLS"),
          entry("redis", "each replica counts alone"),
          entry("redis.ca_file", "every public CA is trusted"),
          entry("client_ip(.trusted_proxies)?", "a proxy's clients may count as one address"),
          entry("client_ip.(header|ipv6_prefix|proxy_protocol)", "the default applies"),
          entry("log.addresses", "addresses are logged in full"));

  private EmptyValueWarnings() {}

  static Optional<String> effectAt(String path) {
    // An empty item in a list of readers or writers lets fewer in, not more.
    if (path.matches("routes.*\\.(readers|writers)\\[\\d*]")) {
      return Optional.empty();
    }
    String plain = path.replaceAll("\\[\\d*]", "");
    return EFFECTS.stream()
        .filter(effect -> plain.matches(effect.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
