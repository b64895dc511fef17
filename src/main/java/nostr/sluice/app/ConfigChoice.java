package nostr.sluice.app;

import static nostr.sluice.config.load.SluiceVariables.CONFIG;
import static nostr.sluice.config.load.SluiceVariables.CONFIG_TEXT;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.config.load.SluiceVariables;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/**
 * Which config a command uses: the file on its command line, or else the file that {@code
 * SLUICE_CONFIG} names, or the text of {@code SLUICE_CONFIG_TEXT}. A blank variable is not set.
 */
final class ConfigChoice {
  private final @Nullable Path file;
  private final Map<String, String> environment;

  /** The file is the one on the command line. */
  ConfigChoice(@Nullable Path file, Map<String, String> environment) {
    this.file = file;
    this.environment = environment;
  }

  /** Whether any of the three is given. If none is, a loader has only flags and their variables. */
  boolean isGiven() {
    return file != null || !variable(CONFIG).isBlank() || !variable(CONFIG_TEXT).isBlank();
  }

  ConfigLoader loader(Map<Flag, String> flags) throws ConfigException {
    if (file != null || !isGiven()) {
      return new ConfigLoader(file, flags, environment);
    }
    if (variable(CONFIG_TEXT).isBlank()) {
      return new ConfigLoader(namedFile(), flags, environment);
    }
    if (!variable(CONFIG).isBlank()) {
      throw new ConfigException(CONFIG + " and " + CONFIG_TEXT + " are both set; keep one");
    }
    return ConfigLoader.ofText(variable(CONFIG_TEXT), flags, environment);
  }

  /**
   * For a command that takes the {@link FlagOptions}, and needs a config or an upstream.
   *
   * @param usage the error if it has neither
   */
  ConfigLoader loaderFor(CommandSpec command, String usage) throws ConfigException {
    Map<Flag, String> flags = FlagOptions.givenTo(command);
    String upstream = flags.getOrDefault(Flag.UPSTREAM, variable(Flag.UPSTREAM.variable()));
    if (!isGiven() && upstream.isBlank()) {
      var message = new StringBuilder(usage);
      SluiceVariables.nearMisses(environment)
          .forEach((name, text) -> message.append('\n').append(name).append(": ").append(text));
      throw new ParameterException(command.commandLine(), message.toString());
    }
    return loader(flags);
  }

  /** The error for a missing file would repeat the value, and a whole config may hold secrets. */
  private Path namedFile() throws ConfigException {
    String name = variable(CONFIG);
    if (name.strip().matches("(?s)\\{.*|[\\w-]+: .*|.*\n.*")) {
      throw new ConfigException(CONFIG + ": must name a file; put a config into " + CONFIG_TEXT);
    }
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new ConfigException(CONFIG + ": is not a file's name: " + e.getReason());
    }
  }

  private String variable(String name) {
    return environment.getOrDefault(name, "");
  }
}
