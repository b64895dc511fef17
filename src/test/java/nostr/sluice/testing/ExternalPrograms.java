package nostr.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/** Programs that some tests need, and that a user's machine may lack. */
public final class ExternalPrograms {
  private ExternalPrograms() {}

  public static Optional<Path> find(String name) {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv("PATH"))
        .map(folder -> Path.of(folder, name).toAbsolutePath())
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** Skips the test and says why. CI installs every tool, so there it fails the test. */
  public static void require(boolean present, String whatIsMissing) {
    if (!present && Boolean.parseBoolean(System.getenv("CI"))) {
      throw new AssertionError(whatIsMissing);
    }
    Assumptions.assumeTrue(present, whatIsMissing);
  }

  /** Runs a program to its end. Returns its output, or throws with it if the program failed. */
  public static String run(String... command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(String.join(" ", command) + " failed:\n" + output);
      }
      return output;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
