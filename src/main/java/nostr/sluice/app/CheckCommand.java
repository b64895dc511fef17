package nostr.sluice.app;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import nostr.sluice.config.Config;
import nostr.sluice.config.describe.ConfigDescription;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sluice check [FILE]}. It opens no socket. */
@Command(
    name = "check",
    description = "Validates a config, and prints its rules in plain words.",
    sortOptions = false,
    abbreviateSynopsis = true,
    modelTransformer = FlagOptions.class)
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class CheckCommand implements Callable<Integer> {
  private final Map<String, String> environment;

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The config file. Default: SLUICE_CONFIG, or the text in SLUICE_CONFIG_TEXT.")
  private @Nullable Path file;

  @Option(names = "--config", hidden = true)
  private @Nullable Path fileAsOption;

  @Option(
      names = "--without-secrets",
      order = -3,
      description = "Skip each password, token and key whose variable is not set.")
  private boolean withoutSecrets;

  CheckCommand(Map<String, String> environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws ConfigException {
    ConfigLoader loader =
        new ConfigChoice(file == null ? fileAsOption : file, environment)
            .loaderFor(spec, "name the config FILE, or set SLUICE_CONFIG or SLUICE_CONFIG_TEXT");
    Config config = withoutSecrets ? loader.loadWithoutSecrets() : loader.load();
    PrintWriter err = spec.commandLine().getErr();
    config.warnings().forEach(warning -> err.println("warning: " + warning));
    PrintWriter out = spec.commandLine().getOut();
    ConfigDescription.of(config).forEach(out::println);
    out.println();
    out.println("The config is valid.");
    return 0;
  }
}
