package nostr.sluice.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.app.TestCommand;

/** Observes the command line: the commands, their options, the variables and the exit codes. */
final class CommandAnswers {
  private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z]+)  ");
  private static final Pattern OPTION = Pattern.compile("(?m)^ {2,6}((?:-\\w, )?--[a-z-]+)(=?)");
  private static final String BAD_VALUE = "bad value";
  private static final Map<String, String> VARIABLES =
      new TreeMap<>(
          Map.of(
              "SLUICE_UPSTREAM", "ws://127.0.0.1:7777",
              "SLUICE_LISTEN", "127.0.0.1:7448",
              "SLUICE_ADMIN_LISTEN", "127.0.0.1:9466",
              "SLUICE_ADMIN_TOKEN", "0123456789abcdef",
              "SLUICE_REDIS", "redis://127.0.0.1:6379",
              "SLUICE_ON_REDIS_FAILURE", "local",
              "SLUICE_TRUSTED_PROXIES", "127.0.0.1,10.0.0.0/8",
              "SLUICE_SHADOW", "true"));

  private CommandAnswers() {}

  static List<String> observe(Build build, Recording recording, Path scratch) throws IOException {
    var seen = new ArrayList<String>();
    String help = build.run(Map.of(), "--help").output();
    options("sluice", help).forEach(seen::add);
    for (var command : COMMAND.matcher(help).results().toList()) {
      String name = command.group(1);
      options("sluice " + name, build.run(Map.of(), name, "--help").output()).forEach(seen::add);
    }
    seen.add("--version: " + outcome(build.run(Map.of(), "--version"), "sluice "));
    seen.add("--unknown: " + outcome(build.run(Map.of(), "--unknown"), "--unknown"));
    String settings = recording.input("nostream.yaml").toString();
    TestCommand imported =
        build.run(Map.of(), "import", "nostream", settings, "--upstream", "ws://127.0.0.1:7777");
    seen.add("import nostream: " + outcome(imported, "12/min"));
    seen.addAll(variables(build, scratch));
    return seen;
  }

  /** An error about a bad value shows that the variable is read. */
  private static List<String> variables(Build build, Path scratch) throws IOException {
    var seen = new ArrayList<String>();
    String config = Files.writeString(scratch.resolve("a.yaml"), "drain: 1s").toString();
    seen.add("good variables: " + outcome(build.run(VARIABLES, "check", config), "127.0.0.1:7448"));
    for (String name : VARIABLES.keySet()) {
      var environment = new TreeMap<>(VARIABLES);
      environment.put(name, BAD_VALUE);
      seen.add("bad " + name + ": " + outcome(build.run(environment, "check", config), name));
    }
    TestCommand missing = build.run(Map.of("SLUICE_CONFIG", "missing.yaml"));
    seen.add("bad SLUICE_CONFIG: " + outcome(missing, "missing.yaml"));
    return seen;
  }

  private static Stream<String> options(String command, String help) {
    return OPTION
        .matcher(help)
        .results()
        .map(option -> command + " " + option.group(1) + option.group(2));
  }

  private static String outcome(TestCommand command, String text) {
    return "exit %d, %s \"%s\""
        .formatted(command.exitCode(), command.output().contains(text) ? "says" : "lacks", text);
  }
}
