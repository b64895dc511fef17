package nostr.sluice.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.testing.LogCapture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateFolderTest {
  private static final StateFormat FORMAT = new StateFormat("test", 1);

  @TempDir Path folder;
  StateFolder state;

  @BeforeEach
  void writeAFile() throws IOException {
    state = StateFolder.open(folder);
    state.write("file", FORMAT, out -> out.writeUTF("first"));
  }

  @Test
  void aWriteThatFailsLeavesTheOldFileAndNothingElse() throws IOException {
    assertThatThrownBy(
            () ->
                state.write(
                    "file",
                    FORMAT,
                    out -> {
                      out.write(new byte[100_000]);
                      throw new IOException("disk full");
                    }))
        .hasMessage("disk full");

    assertThat(read()).contains("first");
    assertThat(files()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 15, 18, 24})
  void aFileThatIsCutOrChangedAnywhereIsSetAside(int position) throws IOException {
    byte[] bytes = Files.readAllBytes(folder.resolve("file"));
    assertSetAside(Arrays.copyOf(bytes, position), "is damaged");
    bytes[position] ^= 1;
    assertSetAside(bytes, "is damaged");
  }

  @Test
  void aFileOfANewerVersionIsSetAside() throws IOException {
    state.write("file", new StateFormat("test", 2), out -> out.writeUTF("newer"));
    assertSetAside(Files.readAllBytes(folder.resolve("file")), "has format version 2");
  }

  @Test
  void aFolderThatCannotBeUsedIsNamed() {
    Path inAFile = folder.resolve("file/state");
    assertThatThrownBy(() -> StateFolder.open(inAFile))
        .hasMessageStartingWith("cannot use the state_dir " + inAFile);
  }

  private void assertSetAside(byte[] content, String flaw) throws IOException {
    Path file = Files.write(folder.resolve("file"), content);
    try (var log = new LogCapture()) {
      assertThat(read()).isEmpty();
      assertThat(log.lines(file + " " + flaw)).hasSize(1);
    }
    state.write("file", FORMAT, out -> out.writeUTF("next"));

    assertThat(read()).contains("next");
    Path aside = files().stream().filter(other -> !other.equals(file)).findAny().orElseThrow();
    assertThat(aside).hasBinaryContent(content);
    Files.delete(aside);
  }

  private Optional<String> read() {
    return state.read("file", FORMAT, (in, bytes) -> Optional.of(in.readUTF()));
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
