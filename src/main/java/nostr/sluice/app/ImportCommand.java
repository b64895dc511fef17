package nostr.sluice.app;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.nostream.NostreamImport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sluice import nostream FILE}. It opens no socket, and writes no file. */
@Command(
    name = "import",
    description =
        "Prints the config for another program's settings, and names on stderr what did not carry over.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class ImportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "nostream", description = "The program.")
  private String program;

  @Parameters(index = "1", paramLabel = "FILE", description = "Its settings.yaml or settings.json.")
  private Path file;

  @Option(
      names = "--upstream",
      paramLabel = "URL",
      defaultValue = "ws://127.0.0.1:8008",
      description = "Where the relay listens. Default: ${DEFAULT-VALUE}.")
  private String upstream;

  @Override
  public Integer call() throws ConfigException {
    if (!program.equalsIgnoreCase("nostream")) {
      throw new ParameterException(
          spec.commandLine(), "cannot import from " + program + "; only from nostream");
    }
    NostreamImport conversion = NostreamImport.of(file, relay());
    conversion.config().lines().forEach(spec.commandLine().getOut()::println);
    conversion.notes().forEach(spec.commandLine().getErr()::println);
    return 0;
  }

  private Upstream relay() {
    try {
      return Upstream.parse(upstream);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), "--upstream " + e.getMessage(), e);
    }
  }
}
