package nostr.sluice.config.load;

import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.schema.ShippedSchema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the manual and the examples to the loader, and to the schema. */
class ManualTest {
  private static final Pattern YAML_BLOCK = Pattern.compile("(?s)```yaml\n(.*?)```");
  private static final Pattern OURS =
      Pattern.compile(
          ConfigReader.SECTION.settings().stream()
              .map(Definition::name)
              .collect(joining("|", "(?m)^(", "):")));

  @TempDir Path folder;

  static Stream<Arguments> examples() throws IOException {
    var examples = new ArrayList<Arguments>();
    for (Path page : files("docs", ".md", Path.of("README.md"))) {
      YAML_BLOCK
          .matcher(Files.readString(page))
          .results()
          .filter(block -> OURS.matcher(block.group(1)).find())
          .forEach(block -> examples.add(arguments(page, block.group(1))));
    }
    for (Path file : configFiles()) {
      examples.add(arguments(file, Files.readString(file)));
    }
    return examples.stream();
  }

  static List<Path> configFiles() throws IOException {
    return files(
        "config/examples",
        ".yaml",
        Path.of("config/compose/sluice.yaml"),
        Path.of("k8s/sidecar/sluice.yaml"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("examples")
  void everyExampleFitsTheSchema(Path page, String yaml) {
    assertThat(ShippedSchema.errorsIn(yaml)).as("the schema's errors in %s", page).isEmpty();
  }

  @Test
  void theRulesOfEachPresetFitTheSchema() throws IOException {
    assertThat(files("config", "-limits.yaml"))
        .isNotEmpty()
        .allSatisfy(
            file ->
                assertThat(
                        ShippedSchema.errorsIn(
                            "routes:\n- limits:\n" + Files.readString(file).indent(4)))
                    .isEmpty());
  }

  @Test
  void everyExampleFilePointsEditorsAtTheSchema() throws IOException {
    for (Path file : files("config/examples", ".yaml")) {
      assertThat(Files.readString(file))
          .startsWith(
              "# yaml-language-server: $schema="
                  + file.getParent().relativize(ShippedSchema.FILE)
                  + "\n");
    }
  }

  /**
   * The files and variables that an example names are supplied. A certificate is not, so {@code
   * tls} may ask for one.
   */
  @ParameterizedTest(name = "{0}")
  @MethodSource("examples")
  void everyExampleLoads(Path page, String yaml) throws IOException {
    for (var named :
        Pattern.compile("[\\w-]+\\.(txt|csv|json|py)").matcher(yaml).results().toList()) {
      Files.writeString(folder.resolve(named.group()), "192.0.2.1").toFile().setExecutable(true);
    }
    Map<String, String> variables =
        Pattern.compile("\\$\\{(\\w+)}")
            .matcher(yaml)
            .results()
            .collect(toMap(name -> name.group(1), name -> "1".repeat(64), (a, b) -> a));
    Map<Flag, String> flags =
        yaml.contains("upstream:") ? Map.of() : Map.of(Flag.UPSTREAM, "ws://relay");
    try {
      assertThat(
              new ConfigLoader(
                      Files.writeString(folder.resolve("example.yaml"), yaml), flags, variables)
                  .load()
                  .warnings())
          .as("the warnings for %s", page)
          .isEmpty();
    } catch (ConfigException e) {
      assertThat(e.getMessage().lines())
          .as("the problems in %s", page)
          .allMatch(line -> line.matches(".*\\.(pem|crt|key)\" does not exist"));
    }
  }

  @Test
  void theConfigurationPageAndTheSchemaNameExactlyTheSettingsThatTheLoaderKnows()
      throws IOException {
    String everySection =
        """
        redis: {}
        tls: {}
        groups: { NAME: { follows: {} } }
        bans: {}
        routes: [{ readers: {}, writers: {}, plugin: {}, queue: {}, probe: {}, caps: { content_length: [{}] }, limits: [{}] }]
        """;
    var loader =
        new ConfigLoader(
            Files.writeString(folder.resolve("all.yaml"), everySection), Map.of(), Map.of());
    BindContext context = loader.newContext();
    assertThatThrownBy(() -> loader.load(context)).isInstanceOf(ConfigException.class);
    Set<String> known =
        context.sections().values().stream()
            .flatMap(Section::knownPaths)
            .map(path -> path.replaceAll("\\[\\d*]", ""))
            .collect(toSet());
    Set<String> leaves =
        known.stream()
            .filter(path -> known.stream().noneMatch(other -> other.startsWith(path + ".")))
            .collect(toSet());

    Set<String> documented = documented();
    assertThat(leaves).filteredOn(not(documented::contains)).as("not in the manual").isEmpty();
    assertThat(documented).filteredOn(not(known::contains)).as("not in the loader").isEmpty();
    assertThat(defined(ConfigReader.SECTION, ""))
        .as("the schema's settings, with the entries of one cap standing for all")
        .filteredOn(path -> !path.matches("routes\\.caps\\.(?!content_length)\\w+\\..*"))
        .hasSameElementsAs(known);
  }

  private static Stream<String> defined(SectionDefinition section, String prefix) {
    return section.settings().stream()
        .flatMap(setting -> definedAt(prefix + setting.name(), setting.type().shape()));
  }

  private static Stream<String> definedAt(String path, Shape shape) {
    return Stream.concat(
        Stream.of(path),
        shape instanceof Shape.NamedSections named
            ? definedAt(path + ".NAME", named.each())
            : shape.sections().flatMap(inner -> defined(inner, path + ".")));
  }

  /** The first cell of each row, under the path that the last heading gives in code style. */
  private static Set<String> documented() throws IOException {
    var paths = new HashSet<String>();
    String prefix = "";
    for (String line : Files.readAllLines(Path.of("docs/configuration.md"))) {
      if (line.startsWith("#")) {
        prefix = code(line).map(path -> path + ".").findFirst().orElse("");
      } else if (line.matches("\\| `[a-z].*")) {
        code(line.split("\\|", -1)[1]).map(prefix::concat).forEach(paths::add);
      }
    }
    return paths;
  }

  private static Stream<String> code(String text) {
    return Pattern.compile("`([^`]+)`")
        .matcher(text)
        .results()
        .map(word -> word.group(1).replace("[]", ""));
  }

  private static List<Path> files(String folder, String suffix, Path... more) throws IOException {
    try (Stream<Path> files = Files.list(Path.of(folder))) {
      return Stream.concat(files.filter(file -> file.toString().endsWith(suffix)), Stream.of(more))
          .toList();
    }
  }
}
