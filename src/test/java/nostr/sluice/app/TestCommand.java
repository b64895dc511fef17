package nostr.sluice.app;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;

/** A command that has run: its exit code, and all that it wrote to stdout and stderr. */
public record TestCommand(int exitCode, String output) {
  /** Runs {@code sluice} in this process. */
  public static TestCommand run(Map<String, String> environment, String... args) {
    var output = new StringWriter();
    var writer = new PrintWriter(output, true);
    int exitCode = Main.commandLine(environment).setOut(writer).setErr(writer).execute(args);
    return new TestCommand(exitCode, output.toString());
  }
}
