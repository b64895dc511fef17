package nostr.sluice.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.error.SecretMasker;
import nostr.sluice.remote.RemoteCommand;
import picocli.CommandLine;

/** Runs a command. The exit code is 2 for bad usage or config, and 1 for any other failure. */
public final class Main {
  private Main() {}

  /**
   * Building the subcommands takes a tenth of the proxy's start, so the proxy does without them.
   */
  public static void main(String[] args) {
    CommandLine proxy = commandLine(System.getenv(), List.of());
    System.exit((isEnoughFor(proxy, args) ? proxy : commandLine(System.getenv())).execute(args));
  }

  static CommandLine commandLine(Map<String, String> environment) {
    return commandLine(environment, subcommands(environment));
  }

  private static CommandLine commandLine(
      Map<String, String> environment, List<Object> subcommands) {
    CommandLine sluice = command(new RunCommand(environment));
    subcommands.forEach(subcommand -> sluice.addSubcommand(command(subcommand)));
    return sluice
        .setOut(new PrintWriter(System.out, true, UTF_8))
        .setErr(new PrintWriter(System.err, true, UTF_8))
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((problem, args) -> usageError(problem))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> failed(failure, command.getErr()));
  }

  private static boolean isEnoughFor(CommandLine withoutSubcommands, String[] args) {
    try {
      return !withoutSubcommands.parseArgs(args).isUsageHelpRequested();
    } catch (CommandLine.ParameterException e) {
      return false;
    }
  }

  private static List<Object> subcommands(Map<String, String> environment) {
    var all = new ArrayList<Object>(List.of(new CheckCommand(environment)));
    all.addAll(
        RemoteCommand.all(
            (file, flags) -> new ConfigChoice(file, environment).loader(flags).loadAdmin()));
    all.addAll(
        List.of(
            new SchemaCommand(),
            new ReplayCommand(environment),
            new DemoCommand(),
            new ImportCommand()));
    return all;
  }

  /** Adds {@code --help}, and {@code --version} with the version in the jar's manifest. */
  private static CommandLine command(Object annotated) {
    String version =
        requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
    var command = new CommandLine(annotated);
    command.getCommandSpec().version("sluice " + version).mixinStandardHelpOptions(true);
    return command;
  }

  private static int usageError(CommandLine.ParameterException problem) {
    PrintWriter err = problem.getCommandLine().getErr();
    err.println("sluice: " + SecretMasker.masked(String.valueOf(problem.getMessage())));
    CommandLine.UnmatchedArgumentException.printSuggestions(problem, err);
    err.println("See `" + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
    return CommandLine.ExitCode.USAGE;
  }

  private static int failed(Exception failure, PrintWriter err) throws Exception {
    if (failure instanceof ConfigException) {
      err.println(failure.getMessage());
      return CommandLine.ExitCode.USAGE;
    }
    if (failure instanceof IOException) {
      err.println("sluice: " + failure.getMessage());
      return CommandLine.ExitCode.SOFTWARE;
    }
    throw failure;
  }
}
