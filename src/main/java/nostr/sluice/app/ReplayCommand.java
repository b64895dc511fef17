package nostr.sluice.app;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.Flag;
import nostr.sluice.limit.WordList;
import nostr.sluice.replay.ProgressBar;
import nostr.sluice.replay.Replay;
import nostr.sluice.replay.input.Export;
import nostr.sluice.replay.input.ExportReader;
import nostr.sluice.replay.input.Progress;
import nostr.sluice.replay.judge.RouteReplay;
import nostr.sluice.replay.report.JsonReport;
import nostr.sluice.replay.report.ReplayReport;
import nostr.sluice.replay.report.TextReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sluice replay EVENTS}. It opens no socket. */
@Command(
    name = "replay",
    description = "Runs the policy over a relay's export, and prints what it would have refused.",
    sortOptions = false,
    abbreviateSynopsis = true,
    modelTransformer = FlagOptions.class)
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class ReplayCommand implements Callable<Integer> {
  private static final int MAX_TOP = 1000;

  private final Map<String, String> environment;

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "EVENTS",
      description = "A file with one event on each line, plain or gzip; - for standard input.")
  private Path events;

  @Option(names = "--config", order = -9, paramLabel = "FILE", description = "The config file.")
  private @Nullable Path file;

  @Option(
      names = "--route",
      order = -8,
      paramLabel = "NAME",
      description = "The route to judge. Required if there are several.")
  private @Nullable String routeName;

  @Option(names = "--json", order = -7, description = "Print the report as JSON.")
  private boolean json;

  @Option(
      names = "--top",
      order = -6,
      paramLabel = "N",
      defaultValue = "3",
      description =
          "How many authors and samples to list for each rule. Default: ${DEFAULT-VALUE}.")
  private int top;

  @Option(
      names = "--verify",
      negatable = true,
      order = -5,
      description = "Check signatures, or only ids. Default: check, up to 250,000 events.")
  private @Nullable Boolean verify;

  @Option(
      names = "--temp-dir",
      order = -4,
      paramLabel = "FOLDER",
      description = "Where a large export is sorted. Default: TMPDIR, or the system's.")
  private @Nullable Path tempFolder;

  ReplayCommand(Map<String, String> environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    if (top < 0 || top > MAX_TOP) {
      throw new ParameterException(spec.commandLine(), "--top must be from 0 to " + MAX_TOP);
    }
    Config config = loadConfig();
    PrintWriter err = spec.commandLine().getErr();
    config.warnings().forEach(warning -> err.println("warning: " + warning));
    var replay = new Replay(config, routeOf(config), top, RouteReplay.Memory.SHARE_OF_HEAP);
    try (Export export = Export.open(events)) {
      ReplayReport report = replay.run(export, reader(err));
      spec.commandLine().getOut().println(json ? JsonReport.of(report) : TextReport.of(report));
      if (report.input().damage() != null) {
        throw new IOException(
            "read only a part of " + export.name() + ": " + report.input().damage());
      }
    }
    return 0;
  }

  private Config loadConfig() throws ConfigException {
    Map<Flag, String> flags = FlagOptions.givenTo(spec);
    var choice = new ConfigChoice(file, environment);
    if (!choice.isGiven()) {
      // A route must have a relay, though a replay never connects to it.
      flags.putIfAbsent(Flag.UPSTREAM, "ws://127.0.0.1:7777");
    }
    return choice.loader(flags).loadWithoutSecrets();
  }

  private Route routeOf(Config config) {
    List<Route> chosen =
        config.routes().stream()
            .filter(route -> routeName == null || route.name().equals(routeName))
            .toList();
    if (chosen.size() != 1) {
      String problem =
          routeName == null ? "the config has several routes" : "there is no route " + routeName;
      String names = WordList.or(config.routes().stream().map(Route::name));
      throw new ParameterException(spec.commandLine(), problem + "; give --route " + names);
    }
    return chosen.get(0);
  }

  private ExportReader reader(PrintWriter err) {
    String named = environment.getOrDefault("TMPDIR", "");
    Path usual = Path.of(named.isBlank() ? System.getProperty("java.io.tmpdir") : named);
    return new ExportReader(
        tempFolder == null ? usual : tempFolder,
        ExportReader.defaultSortBytes(),
        verify == null ? ExportReader.DEFAULT_MAX_VERIFIED : verify ? Long.MAX_VALUE : 0,
        ProgressBar.standardErrorIsTerminal()
            ? new ProgressBar(err, InstantSource.system())
            : Progress.NONE);
  }
}
