package nostr.sluice.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the current code to each recorded release: what worked against the release still works, and
 * what it stored is read whole. The current code may do more.
 */
class ReleaseCompatibilityTest {
  @TempDir Path scratch;

  static List<Recording> releases() throws IOException {
    return Recording.all();
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsConfigsLoad(Recording recording) throws IOException {
    assertThat(ConfigExample.in(recording))
        .hasSizeGreaterThan(1)
        .allSatisfy(it -> assertThat(it.errors(Build.CURRENT, recording, scratch)).isEmpty());
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsCountersBansAndListsAreReadWhole(Recording recording) throws IOException {
    assertKept(recording.lines("stored.txt"), StoredState.observe(Build.CURRENT, recording));
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsCommandsOptionsAndVariablesRemain(Recording recording) throws IOException {
    assertKept(
        recording.lines("commands.txt"), CommandAnswers.observe(Build.CURRENT, recording, scratch));
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsRepliesApiFieldsAndMetricsRemain(Recording recording) throws IOException {
    assertKept(recording.lines("ports.txt"), PortAnswers.observe(Build.CURRENT, recording));
  }

  private static void assertKept(List<String> recorded, List<String> current) {
    assertThat(recorded).isNotEmpty();
    List<String> lost = without(recorded, current);
    assertThat(lost)
        .withFailMessage(
            "The release gave these lines, and the current code does not:%n%s%n%nIts new lines:%n%s",
            String.join("\n", lost), String.join("\n", without(current, recorded)))
        .isEmpty();
  }

  private static List<String> without(List<String> lines, List<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }
}
