package nostr.sluice.app;

import static java.time.Duration.ofMinutes;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The class-data archive that the start script makes, on the JVM that runs the tests. */
class ClassArchiveIT {
  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();

  @Test
  void theFirstStartMakesAnArchiveThatIsUsedOnlyWhileItFits() throws IOException {
    Path home = installAndStartOnce("sluice");
    Path archive = home.resolve("cache/classes.jsa");
    assertThat(sourceOfMainClass(home)).isEqualTo("shared objects file");

    Path jar = home.resolve("lib/sluice.jar");
    FileTime built = Files.getLastModifiedTime(jar);
    Files.setLastModifiedTime(jar, FileTime.fromMillis(built.toMillis() - 60_000));
    assertThat(sourceOfMainClass(home)).as("with another jar").endsWith("sluice.jar");
    Files.setLastModifiedTime(jar, built);

    assertThat(archive.toFile().setWritable(true)).isTrue();
    try (var file = new RandomAccessFile(archive.toFile(), "rw")) {
      file.seek(file.length() / 4);
      file.write(new byte[1 << 20]);
      assertThat(sourceOfMainClass(home)).as("when damaged").endsWith("sluice.jar");
      file.setLength(0);
      assertThat(sourceOfMainClass(home)).as("when empty").endsWith("sluice.jar");
    }
  }

  @Test
  void aFolderWithASpaceInItsNameStillStartsFromItsArchive() throws IOException {
    Path home = installAndStartOnce("with space");

    assertThat(home.resolve("cache/classes.jsa")).isNotEmptyFile();
    serveOneClient(home);
  }

  /** Permissions do not stop root, so a file stands where the folder would be. */
  @Test
  void aCacheThatCannotBeWrittenIsNoProblem() throws IOException {
    Path cache = Files.createFile(folder.resolve("file")).resolve("cache");
    String log = serveOneClient(Path.of("target/sluice"), "CACHE_DIRECTORY=" + cache);
    assertThat(log.lines()).allMatch(line -> line.matches("\\S+Z (INFO|WARN) .*"));
  }

  private Path installAndStartOnce(String name) throws IOException {
    Path home = folder.resolve(name);
    ExternalPrograms.run("cp", "-Rp", "target/sluice", home.toString());
    ExternalPrograms.run("rm", "-rf", home.resolve("cache").toString());
    serveOneClient(home);
    await().atMost(ofMinutes(3)).until(() -> !Files.exists(home.resolve("cache/unfinished")));
    return home;
  }

  private String serveOneClient(Path home, String... variables) throws IOException {
    Path config = Files.writeString(folder.resolve("sluice.yaml"), TestSluice.config(relay));
    try (var sluice =
            SluiceProcess.of(home.resolve("bin/sluice").toAbsolutePath(), config, variables);
        TestSocket client = sluice.connect()) {
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
      return sluice.log();
    }
  }

  /** Also checks that the command prints its answer and nothing else. */
  private String sourceOfMainClass(Path home) throws IOException {
    Path loaded = folder.resolve("loaded.log");
    String options = "JAVA_OPTS=-XX:TieredStopAtLevel=1 -Xlog:class+load:file=" + loaded;
    assertThat(ExternalPrograms.run("env", options, home + "/bin/sluice", "--version"))
        .matches("sluice \\S+\n");
    return Files.readAllLines(loaded).stream()
        .filter(line -> line.contains(Main.class.getName() + " source: "))
        .map(line -> line.replaceFirst(".* source: ", ""))
        .findFirst()
        .orElseThrow();
  }
}
