package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileWatcherTest {
  @TempDir Path folder;
  Path file;
  ConfigLoader loader;
  FileWatcher watch;

  @BeforeEach
  void watchAFileThatWasRead() throws IOException {
    file = Files.writeString(folder.resolve("sluice.yaml"), "old");
    loader = new ConfigLoader(file, Map.of(), Map.of());
    watch = new FileWatcher(loader::filesRead);
    failToLoad();
    assertThat(twoLooks()).containsExactly(false, false);
  }

  @Test
  void aChangeCountsOnceTheFileIsStillAndUntilItIsRead() throws IOException {
    Files.writeString(file, "half");
    assertThat(watch.hasChanged()).isFalse();
    Files.writeString(file, "the whole");
    assertThat(twoLooks()).containsExactly(false, true);
    failToLoad();
    assertThat(twoLooks()).containsExactly(false, false);
  }

  @Test
  void anotherFileOfTheSameSizeAndTimeIsAChange() throws IOException {
    Path other = Files.writeString(folder.resolve("other"), "new");
    Files.setLastModifiedTime(other, Files.getLastModifiedTime(file));
    Files.move(other, file, StandardCopyOption.ATOMIC_MOVE);
    assertThat(twoLooks()).containsExactly(false, true);
  }

  @Test
  void aFileThatGoesAndComesBackIsTwoChanges() throws IOException {
    Files.delete(file);
    assertThat(twoLooks()).containsExactly(false, true);
    failToLoad();
    Files.writeString(file, "old");
    assertThat(twoLooks()).containsExactly(false, true);
  }

  /** The file comes before the first look, and is older than the load. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "groups: { g: { file: named } }",
        "tls: { cert: named, key: key.pem }",
        "redis: { url: 'rediss://r', ca_file: named }",
        "routes: [{ plugin: { command: [./named] } }]"
      })
  void aFileThatAFailedLoadMissedIsWatched(String yaml) throws IOException {
    Path ready = Files.writeString(folder.resolve("ready"), "");
    Files.writeString(file, yaml);
    failToLoad();
    Files.move(ready, folder.resolve("named"));
    assertThat(twoLooks()).containsExactly(false, true);
  }

  @Test
  void makingAPluginExecutableIsAChange() throws IOException {
    Path plugin = Files.writeString(folder.resolve("policy.py"), "");
    Files.writeString(file, "routes: [{ upstream: 'ws://r', plugin: { command: [./policy.py] } }]");
    failToLoad();
    assertThat(twoLooks()).containsExactly(false, false);
    plugin.toFile().setExecutable(true);
    assertThat(twoLooks()).containsExactly(false, true);
  }

  private void failToLoad() {
    assertThatThrownBy(loader::load).isInstanceOf(ConfigException.class);
  }

  private List<Boolean> twoLooks() {
    return List.of(watch.hasChanged(), watch.hasChanged());
  }
}
