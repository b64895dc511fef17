package nostr.sluice.app;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.Callable;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.store.memory.MemoryStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code sluice} with no command: the proxy itself. */
@Command(
    name = "sluice",
    description = "A rate-limiting proxy for Nostr relays.",
    footer =
        "%nEach option has a variable, such as SLUICE_UPSTREAM. An option beats its variable, which beats the file.",
    mixinStandardHelpOptions = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    versionProvider = RunCommand.Version.class)
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class RunCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

  private final Map<String, String> environment;
  private final Map<Flag, String> flags = new EnumMap<>(Flag.class);

  @Spec private CommandSpec spec;

  @Option(names = "--config", order = -9, paramLabel = "FILE", description = "The config file.")
  private @Nullable Path file;

  RunCommand(Map<String, String> environment) {
    this.environment = environment;
  }

  @Option(
      names = "--upstream",
      order = -8,
      paramLabel = "URL",
      description = "The relay, such as ws://127.0.0.1:7777.")
  void upstream(String value) {
    flags.put(Flag.UPSTREAM, value);
  }

  @Option(
      names = "--listen",
      order = -7,
      paramLabel = "HOST:PORT",
      description = "For clients. Default: 127.0.0.1:7447.")
  void listen(String value) {
    flags.put(Flag.LISTEN, value);
  }

  @Option(
      names = "--admin-listen",
      order = -6,
      paramLabel = "HOST:PORT",
      description = "For the status page and metrics. Default: 127.0.0.1:9464.")
  void adminListen(String value) {
    flags.put(Flag.ADMIN_LISTEN, value);
  }

  @Option(
      names = "--redis",
      order = -5,
      paramLabel = "URL",
      description = "Keep the counters in Redis, not in memory.")
  void redis(String value) {
    flags.put(Flag.REDIS, value);
  }

  @Option(
      names = "--on-redis-failure",
      order = -4,
      paramLabel = "POLICY",
      description = "open, closed or local. Required with Redis.")
  void onRedisFailure(String value) {
    flags.put(Flag.ON_REDIS_FAILURE, value);
  }

  @Option(
      names = "--trusted-proxies",
      order = -3,
      paramLabel = "RANGES",
      description = "Whose X-Forwarded-For counts, such as 127.0.0.1,10.0.0.0/8.")
  void trustedProxies(String value) {
    flags.put(Flag.TRUSTED_PROXIES, value);
  }

  @Option(
      names = "--shadow",
      order = -2,
      arity = "0..1",
      fallbackValue = "true",
      paramLabel = "all",
      description = "Rules only count, and ban nobody. With =all, caps and plugins only count too.")
  void shadow(String value) {
    flags.put(Flag.SHADOW, value);
  }

  @Override
  public Integer call() throws ConfigException, IOException, InterruptedException {
    ConfigLoader loader = loader();

    var lifeCycle = new ProcessLifecycle();
    try (Sluice sluice = Sluice.start(loader, new MemoryStore())) {
      Config config = sluice.config();
      for (Route route : config.routes()) {
        LOG.info(
            "Route {} leads to {}, with {} rules",
            route.name(),
            route.relay().upstream(),
            route.policy().rules().all().size());
      }
      LOG.info(
          "Listening on {}://{}, with counters in {}; the admin port is http://{}",
          config.server().tls() == null ? "ws" : "wss",
          sluice.address(),
          config.redis() == null ? "memory" : "Redis",
          sluice.adminAddress());
      lifeCycle.run(sluice, loader);
    }
    return 0;
  }

  private ConfigLoader loader() {
    String named = environment.getOrDefault("SLUICE_CONFIG", "");
    Path path = file != null || named.isBlank() ? file : Path.of(named);
    if (path == null
        && flags
            .getOrDefault(Flag.UPSTREAM, environment.getOrDefault(Flag.UPSTREAM.variable(), ""))
            .isBlank()) {
      throw new ParameterException(
          spec.commandLine(),
          "give --upstream ws://127.0.0.1:7777 or --config FILE, or try `sluice demo`");
    }
    return new ConfigLoader(path, flags, environment);
  }

  /** The jar's manifest has it. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "sluice "
            + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
