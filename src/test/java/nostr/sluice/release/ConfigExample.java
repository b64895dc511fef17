package nostr.sluice.release;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.app.TestCommand;

/** A config that a release shipped or showed in its manual, and where it came from. */
record ConfigExample(String source, String yaml) {
  private static final String SEPARATOR = "--- # ";
  private static final Pattern YAML_BLOCK = Pattern.compile("(?s)```yaml\n(.*?)```");
  private static final Pattern NAMED_FILE = Pattern.compile("[\\w-]+\\.(txt|py)");
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");

  /** From the source folder of a release. */
  static List<ConfigExample> shippedIn(Path release) throws IOException {
    var examples = new ArrayList<ConfigExample>();
    for (Path file : files(release)) {
      String name = release.relativize(file).toString();
      if (name.matches("config/examples/.*\\.yaml|(config|k8s)/.*/sluice\\.yaml")) {
        examples.add(new ConfigExample(name, Files.readString(file)));
      } else if (name.matches("config/[\\w-]+-limits\\.yaml")) {
        String copied = "routes:\n- limits:\n" + Files.readString(file).indent(2);
        examples.add(new ConfigExample(name + ", copied", copied.replaceAll("(?m) +$", "")));
      } else if (name.matches("README\\.md|docs/.*\\.md")) {
        String page = "the manual's " + file.getFileName();
        YAML_BLOCK
            .matcher(Files.readString(file))
            .results()
            .forEach(block -> examples.add(new ConfigExample(page, block.group(1))));
      }
    }
    return examples;
  }

  /** The recorded examples, and the input that has the remaining settings. */
  static List<ConfigExample> in(Recording recording) throws IOException {
    String all = Files.readString(recording.file("configs.yaml"));
    var rest = Files.readString(recording.input("every-setting.yaml"));
    return Stream.concat(
            Stream.of(all.split("(?m)^" + SEPARATOR, -1))
                .skip(1)
                .map(document -> document.split("\n", 2))
                .map(parts -> new ConfigExample(parts[0], parts[1])),
            Stream.of(new ConfigExample("every-setting.yaml", rest)))
        .toList();
  }

  /** As one document of {@code configs.yaml}. */
  String document() {
    return SEPARATOR + source + "\n" + yaml;
  }

  /**
   * The errors of {@code sluice check}. The lists, plugins and variables that the example names are
   * supplied. A certificate is not, so its absence is no error here.
   */
  List<String> errors(Build build, Recording recording, Path scratch) throws IOException {
    for (var named : NAMED_FILE.matcher(yaml).results().toList()) {
      Files.copy(recording.input("members.txt"), scratch.resolve(named.group()), REPLACE_EXISTING)
          .toFile()
          .setExecutable(true);
    }
    var environment = new HashMap<String, String>();
    VARIABLE.matcher(yaml).results().forEach(it -> environment.put(it.group(1), "1".repeat(64)));
    if (!yaml.contains("upstream:")) {
      environment.put("SLUICE_UPSTREAM", "ws://127.0.0.1:7777");
    }
    Path file = Files.writeString(scratch.resolve("sluice.yaml"), yaml);
    TestCommand check = build.run(environment, "check", file.toString());
    return check.exitCode() == 0
        ? List.of()
        : check.output().lines().filter(line -> !line.endsWith(".pem\" does not exist")).toList();
  }

  private static List<Path> files(Path release) throws IOException {
    try (Stream<Path> files = Files.walk(release, 3)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
