package nostr.sluice.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import nostr.sluice.app.TestCommand;
import nostr.sluice.testing.SluiceProcess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records a built release for {@link ReleaseCompatibilityTest}. It runs only when it is asked for
 * by name; see {@code src/test/resources/releases/README.md}.
 */
final class ReleaseRecorder implements Build {
  private final Recording recording = new Recording(property("release.name"));
  private final Path source = Path.of(property("release.folder")).toAbsolutePath();
  private final Path program = source.resolve("target/sluice/bin/sluice");

  @TempDir Path scratch;

  @Test
  void configs() throws IOException {
    Files.writeString(
        recording.file("configs.yaml"),
        ConfigExample.shippedIn(source).stream().map(ConfigExample::document).collect(joining()));
    for (ConfigExample example : ConfigExample.in(recording)) {
      assertThat(example.errors(this, recording, scratch)).as(example.source()).isEmpty();
    }
  }

  @Test
  void commands() throws IOException {
    Files.write(recording.file("commands.txt"), CommandAnswers.observe(this, recording, scratch));
  }

  @Test
  void ports() throws IOException {
    Files.write(recording.file("ports.txt"), PortAnswers.observe(this, recording));
  }

  @Test
  void storedState() throws IOException {
    StoredState.save(this, recording);
    Files.write(recording.file("stored.txt"), StoredState.observe(this, recording));
  }

  @Override
  public TestCommand run(Map<String, String> environment, String... args) throws IOException {
    var command = new ArrayList<>(List.of(program.toString()));
    command.addAll(List.of(args));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    builder.environment().putAll(environment);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new TestCommand(process.onExit().join().exitValue(), output);
  }

  @Override
  public List<String> serve(String config, Visit visit) throws IOException {
    Path file = Files.writeString(scratch.resolve("sluice.yaml"), config);
    try (SluiceProcess sluice = SluiceProcess.of(program, file)) {
      return visit.observe(sluice);
    }
  }

  private static String property(String name) {
    return requireNonNull(System.getProperty(name), "give -D" + name);
  }
}
