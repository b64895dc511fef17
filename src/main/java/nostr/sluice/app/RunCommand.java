package nostr.sluice.app;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.log.LogConfigurator;
import nostr.sluice.store.memory.MemoryStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sluice} with no command: the proxy itself. */
@Command(
    name = "sluice",
    description = "A rate-limiting proxy for Nostr relays.",
    footer =
        "%nEach option has a variable, such as SLUICE_UPSTREAM. An option beats its variable, which beats the file."
            + " SLUICE_CONFIG_TEXT may hold the config in place of a file.",
    sortOptions = false,
    abbreviateSynopsis = true,
    modelTransformer = FlagOptions.class)
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class RunCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

  private final Map<String, String> environment;

  @Spec private CommandSpec spec;

  @Option(names = "--config", order = -3, paramLabel = "FILE", description = "The config file.")
  private @Nullable Path file;

  RunCommand(Map<String, String> environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws ConfigException, IOException, InterruptedException {
    ConfigLoader loader =
        new ConfigChoice(file, environment)
            .loaderFor(
                spec, "give --upstream ws://127.0.0.1:7777 or --config FILE, or try `sluice demo`");

    Config config = loader.load();
    LogConfigurator.apply(config.log());
    config.warnings().forEach(LOG::warn);
    var lifecycle = new ProcessLifecycle();
    try (Sluice sluice = Sluice.start(loader, config, new MemoryStore())) {
      for (Route route : config.routes()) {
        int rules = route.policy().rules().all().size();
        String counted = rules == 1 ? "1 rule" : rules + " rules";
        LOG.info("Route {} leads to {}, with {}", route.name(), route.relay().upstream(), counted);
      }
      LOG.info(
          "Listening on {}://{}, with counters in {}; the admin port is http://{}",
          config.server().tls() == null ? "ws" : "wss",
          sluice.address(),
          config.redis() == null ? "memory" : "Redis",
          sluice.adminAddress());
      lifecycle.run(sluice, loader);
    }
    return 0;
  }
}
