package nostr.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the code to the tables of packages in {@code docs/architecture.md}. */
class ArchitectureTest {
  private static final String BASE = "nostr.sluice.";
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  @Test
  void aTopPackageUsesOnlyThoseInItsRow() throws IOException {
    var mayUse = new LinkedHashMap<String, String>();
    for (MatchResult row : rows("\\| `([a-z]+)` \\|[^|]*\\|([^|]*)\\|")) {
      Pattern.compile("`([a-z]+)`")
          .matcher(row.group(2))
          .results()
          .forEach(
              used ->
                  assertThat(mayUse)
                      .as("the rows above " + row.group(1))
                      .containsKey(used.group(1)));
      mayUse.put(row.group(1), row.group(2));
    }

    assertThat(dependencies().filter(use -> !top(from(use)).equals(top(to(use)))))
        .isNotEmpty()
        .allMatch(
            use -> mayUse.get(top(from(use))).matches(".*(`" + top(to(use)) + "`|\\ball\\b).*"));
  }

  @Test
  void withinATopPackageEachUsesOnlyThoseListedBeforeIt() throws IOException {
    List<String> order =
        rows("\\| `([a-z.]+)` \\|[^|]*\\|").stream().map(row -> row.group(1)).toList();
    Set<String> packages = CLASSES.stream().map(ArchitectureTest::packageOf).collect(toSet());
    Set<String> split =
        packages.stream()
            .filter(name -> name.contains("."))
            .map(ArchitectureTest::top)
            .collect(toSet());

    assertThat(packages).filteredOn(name -> split.contains(top(name))).hasSameElementsAs(order);
    assertThat(dependencies().filter(use -> top(from(use)).equals(top(to(use)))))
        .isNotEmpty()
        .allMatch(use -> order.indexOf(to(use)) < order.indexOf(from(use)));
  }

  @Test
  void theProtocolKnowsNoVertxAndThePolicyNoSockets() {
    noClasses()
        .that()
        .resideInAPackage("nostr.sluice.nostr")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.vertx..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAnyPackage("nostr.sluice.policy..", "nostr.sluice.limit")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx.core.net..", "io.vertx.core.http..", "io.netty.channel..")
        .check(CLASSES);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .isNotEmpty()
        .allMatch(each -> each.isAnnotatedWith("org.jspecify.annotations.NullMarked"));
  }

  @Test
  void onlyOnePackageReachesInsideVertx() {
    noClasses()
        .that()
        .resideOutsideOfPackage("nostr.sluice.vertx")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx..impl..", "io.vertx..internal..")
        .check(CLASSES);
  }

  @Test
  void noTwoFilesShareAName() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src"))) {
      assertThat(
              files
                  .map(file -> file.getFileName().toString())
                  .filter(name -> name.matches("[A-Z]\\w*\\.java")))
          .isNotEmpty()
          .doesNotHaveDuplicates();
    }
  }

  private static List<MatchResult> rows(String form) throws IOException {
    return Pattern.compile("(?m)^" + form.replace("[^|]", "[^|\n]") + "$")
        .matcher(Files.readString(Path.of("docs/architecture.md")))
        .results()
        .toList();
  }

  /** Those between two of Sluice's packages. */
  private static Stream<Dependency> dependencies() {
    return CLASSES.stream()
        .flatMap(user -> user.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().startsWith(BASE))
        .filter(use -> !from(use).equals(to(use)));
  }

  private static String from(Dependency use) {
    return packageOf(use.getOriginClass());
  }

  private static String to(Dependency use) {
    return packageOf(use.getTargetClass());
  }

  private static String packageOf(JavaClass type) {
    return type.getPackageName().substring(BASE.length());
  }

  private static String top(String name) {
    return name.split("\\.", 2)[0];
  }
}
