package nostr.sluice.config.load;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.yaml.YamlNode;
import org.jspecify.annotations.Nullable;

/** A setting with a flag and a variable. The flag beats the variable, which beats the file. */
public enum Flag {
  UPSTREAM("routes.upstream", "URL", "The relay, such as ws://127.0.0.1:7777."),
  PRESETS(
      "routes.presets",
      "NAMES",
      "Rules for every route to start from: default, or spam, which includes it."),
  LISTEN("listen", "HOST:PORT", "For clients. Default: 127.0.0.1:7447."),
  ADMIN_LISTEN(
      "admin.listen", "HOST:PORT", "For the status page and metrics. Default: 127.0.0.1:9464."),
  /** Has no option, since any user of a machine can read a command line. */
  ADMIN_TOKEN("admin.token", "", ""),
  REDIS("redis.url", "URL", "Keep the counters in Redis, not in memory."),
  ON_REDIS_FAILURE("redis.on_failure", "POLICY", "open, closed or local. Required with Redis."),
  STATE_DIR("state_dir", "FOLDER", "Keep bans and groups here, to outlast a restart."),
  TRUSTED_PROXIES(
      "client_ip.trusted_proxies",
      "RANGES",
      "Whose X-Forwarded-For counts, such as 127.0.0.1,10.0.0.0/8."),
  COMPRESSION("compression", "false", "Compress for the clients that ask for it."),
  SHADOW(
      "shadow",
      "all",
      "Rules only count, and ban nobody. With =all, caps and plugins only count too.");

  public final String valueLabel;
  public final String help;
  private final String path;

  Flag(String path, String valueLabel, String help) {
    this.path = path;
    this.valueLabel = valueLabel;
    this.help = help;
  }

  /** The flag that gives the setting at this path, such as {@code redis.url}. */
  static Optional<Flag> at(String path) {
    return Stream.of(values()).filter(flag -> flag.path.equals(path)).findFirst();
  }

  public String option() {
    return "--" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String variable() {
    return SluiceVariables.PREFIX + name();
  }

  /** The config with this flag's value, or else its variable's, in the setting's place. */
  YamlNode applyTo(
      YamlNode root,
      Map<Flag, String> flags,
      Map<String, String> environment,
      Diagnostics diagnostics) {
    boolean flagged = flags.containsKey(this);
    String value = flagged ? flags.get(this) : environment.get(variable());
    if (value == null || value.isBlank()) {
      return root;
    }
    var text = new YamlNode.Scalar(new SourceLocation(flagged ? option() : variable(), 0), value);
    return put(root, List.of(path.split("\\.", -1)), text, diagnostics);
  }

  /** Routes can share their presets, but not their relay. */
  private boolean fitsEachOf(int items) {
    return items == 1 || (items > 1 && this == PRESETS);
  }

  private YamlNode put(
      @Nullable YamlNode into, List<String> path, YamlNode value, Diagnostics diagnostics) {
    if (path.isEmpty()) {
      return value;
    }
    if (into instanceof YamlNode.Sequence list && fitsEachOf(list.items().size())) {
      return new YamlNode.Sequence(
          list.location(),
          list.items().stream().map(item -> put(item, path, value, diagnostics)).toList());
    }
    if (into instanceof YamlNode.Scalar
        || (into instanceof YamlNode.Sequence list && !list.items().isEmpty())) {
      diagnostics.problem(
          value.location(),
          "has no single place to go in " + into.location() + "; set it in the file");
      return into;
    }
    var values =
        new LinkedHashMap<>(into instanceof YamlNode.Mapping keys ? keys.values() : Map.of());
    String key = path.get(0);
    values.put(key, put(values.get(key), path.subList(1, path.size()), value, diagnostics));
    return new YamlNode.Mapping(
        into instanceof YamlNode.Mapping ? into.location() : value.location(), values);
  }
}
