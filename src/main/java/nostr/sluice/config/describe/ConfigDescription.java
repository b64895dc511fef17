package nostr.sluice.config.describe;

import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.config.bind.ValueParsers.word;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.config.Config;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.RuleOrigins;
import nostr.sluice.config.ServerSettings;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.WordList;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.ban.AutoBanSettings;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;

/** Describes a whole config in sentences, for {@code sluice check}. */
public final class ConfigDescription {
  private ConfigDescription() {}

  public static List<String> of(Config config) {
    var lines = new ArrayList<String>();
    ServerSettings server = config.server();
    lines.add(
        "Clients connect to %s://%s; the admin port is %s."
            .formatted(
                server.tls() == null ? "ws" : "wss", server.listen(), config.admin().listen()));
    lines.add(addresses(server.clientIp()));
    RedisSettings redis = config.redis();
    lines.add(
        redis == null
            ? "Counters live in this process's memory."
            : "Counters live in Redis (%s). While it is down, a rule %s."
                .formatted(word(redis.target().mode()), describe(redis.onFailure())));
    shadowNotice(config).ifPresent(lines::add);
    if (config.policy().shadow() == ShadowMode.OFF) {
      config.policy().bans().map(ConfigDescription::bans).ifPresent(lines::add);
    }
    for (ConfiguredGroup group : config.policy().groups()) {
      lines.add("Group " + group.name() + " " + group.describe() + ".");
    }
    if (config.stateDir() != null) {
      lines.add(
          "State is saved in %s. Saved members count as a first load."
              .formatted(config.stateDir()));
    } else if (config.policy().groups().stream().anyMatch(RefreshedGroup.class::isInstance)) {
      lines.add("There is no state_dir, so each start waits for a first load.");
    }
    for (Route route : config.routes()) {
      lines.add("");
      lines.add(
          "Route %s: %s/%s -> %s; the NIP-42 challenge is the %s's"
              .formatted(
                  route.name(),
                  requireNonNullElse(route.match().host(), "*"),
                  String.join("/", route.match().path()),
                  route.relay().upstream(),
                  word(route.auth().challenger())));
      PolicyDescription.checks(route.policy()).forEach(check -> lines.add("  " + check));
      rules(route, redis).forEach(rule -> lines.add("  " + rule));
      if (route.queue().mode() != QueueSettings.Mode.OFF) {
        lines.add("  queue: " + PolicyDescription.of(route.queue()));
      }
      if (route.plugin() != null) {
        lines.add("  " + plugin(route.plugin(), route.policy().isDryRun()));
      }
      if (!route.relay().probe().enabled()) {
        lines.add("  the relay is not probed");
      }
    }
    return lines;
  }

  /** In a dry run, one sentence on what only counts and what is still enforced. */
  public static Optional<String> shadowNotice(Config config) {
    return switch (config.policy().shadow()) {
      case OFF -> Optional.empty();
      case RULES ->
          Optional.of(
              "Shadow mode: rules only count, no read is queued, and nobody is banned"
                  + " automatically; caps, plugins, block, readers, writers and an operator's bans"
                  + " are still enforced, and malformed messages are still refused.");
      case ALL ->
          Optional.of(
              "Shadow mode (all): rules, caps and plugins only count, no read is queued, and"
                  + " nobody is banned automatically; block, readers, writers and an operator's"
                  + " bans are still enforced, and malformed messages are still refused.");
    };
  }

  /** Without presets every rule is the route's own, so no origin is given. */
  private static List<String> rules(Route route, @Nullable RedisSettings redis) {
    var lines = new ArrayList<String>();
    RuleOrigins origins = route.origins();
    List<Rule> rules = route.policy().rules().all();
    origins
        .byName()
        .forEach(
            (name, origin) -> {
              String words =
                  rules.stream()
                      .filter(rule -> rule.name().equals(name))
                      .map(rule -> PolicyDescription.of(rule) + withoutRedis(rule, redis))
                      .findFirst()
                      .orElse("off");
              lines.add(
                  name + ": " + words + (origins.presets().isEmpty() ? "" : " [" + origin + "]"));
            });
    if (rules.isEmpty()) {
      lines.add("no rate limits");
    }
    if (origins.presets().isEmpty()) {
      boolean queued = route.queue().mode() == QueueSettings.Mode.ON;
      lines.add(
          "the default limits are off%s; add presets: [default] to keep them"
              .formatted(queued ? "" : ", and so is the queue for reads"));
    }
    return lines;
  }

  private static String withoutRedis(Rule rule, @Nullable RedisSettings redis) {
    return redis != null && rule.onFailure() != redis.onFailure()
        ? "; without Redis it " + describe(rule.onFailure())
        : "";
  }

  private static String bans(AutoBanSettings bans) {
    return "An address that earns more refusals than %s is banned for %s, doubling up to %s."
        .formatted(
            bans.after(), Durations.format(bans.duration()), Durations.format(bans.maxDuration()));
  }

  private static String plugin(PluginSettings plugin, boolean dryRun) {
    String whileDown =
        plugin.onFailure() == PluginSettings.Fallback.OPEN ? "pass (open)" : "are refused (closed)";
    return "plugin: %s has %s for each admitted event (%s format); %s"
        .formatted(
            plugin.program(),
            Durations.format(plugin.timeout()),
            word(plugin.format()),
            dryRun ? "it only counts (shadow: all)" : "while it is down, events " + whileDown);
  }

  private static String addresses(ClientIpSettings clientIp) {
    List<String> proxies =
        Stream.concat(
                clientIp.trustedProxies().stream().map(IpRange::toString),
                clientIp.trustedGroups().stream().map(group -> "group " + group.name()))
            .toList();
    if (proxies.isEmpty()) {
      return "No proxy is trusted, so a client's address is that of its connection.";
    }
    return "A client's address comes from %s%s, if sent by %s."
        .formatted(
            clientIp.proxyProtocol() ? "the PROXY protocol or " : "",
            clientIp.header(),
            WordList.or(proxies.stream()));
  }

  private static String describe(OnFailure onFailure) {
    return switch (onFailure) {
      case OPEN -> "admits (open)";
      case CLOSED -> "refuses (closed)";
      case LOCAL -> "counts in memory (local)";
    };
  }
}
