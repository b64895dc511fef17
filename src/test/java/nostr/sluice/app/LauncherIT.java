package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import nostr.sluice.testing.ExternalPrograms;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags that the start script gives to JVMs other than the one that runs the tests. */
class LauncherIT {
  private static final String TRIM = "-XX:TrimNativeHeapInterval";

  @TempDir Path javaHome;

  /** The answers are HotSpot's: with glibc, with another C library, and before it had the flag. */
  @ParameterizedTest
  @CsvSource({
    "[info][trimnative] Periodic native trim enabled (interval: 5000 ms), 0, true",
    "[warning][trimnative] Native heap trim is not supported on this platform, 0, false",
    "Unrecognized VM option TrimNativeHeapInterval=5000, 1, false"
  })
  void onlyAJvmThatCanTrimItsNativeHeapIsAskedTo(String answer, int status, boolean asked)
      throws IOException {
    installJava(
        """
        #!/bin/sh
        case "$*" in
          *-jar*) echo "$@" ;;
          *) echo '%s'; exit %d ;;
        esac
        """
            .formatted(answer, status));

    String flags =
        ExternalPrograms.run("env", "JAVA_HOME=" + javaHome, "target/sluice/bin/sluice", "check");

    assertThat(flags).endsWith("sluice.jar check\n").doesNotContain(answer);
    assertThat(flags.contains(TRIM)).isEqualTo(asked);
  }

  private void installJava(String script) throws IOException {
    Path java = Files.createDirectory(javaHome.resolve("bin")).resolve("java");
    Files.writeString(java, script);
    Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
  }
}
