package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartAndStopIT {
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose("shutdownNow")
  final ExecutorService thread = Executors.newSingleThreadExecutor();

  @Test
  void connectionsAtTheMomentThatAPortOpensOrClosesLogNothing(@TempDir Path folder)
      throws IOException {
    Path config =
        Files.writeString(folder.resolve("sluice.yaml"), TestSluice.config(relay) + "drain: 1s");
    int port = FreePorts.next();
    int adminPort = FreePorts.next();
    thread.execute(
        () -> {
          while (!Thread.interrupted()) {
            connectAndReset(port);
            connectAndReset(adminPort);
          }
        });

    try (var sluice = SluiceProcess.on(port, adminPort, config)) {
      sluice.connect().close();
      sluice.signal("TERM");
      sluice.exitCode();
      assertThat(sluice.log()).contains("Stopping").doesNotContain("Exception");
    }
  }

  private static void connectAndReset(int port) {
    try {
      TestSocket.to("127.0.0.1", port).reset();
    } catch (UncheckedIOException notOpen) {
      // Not yet, or no longer. The next attempt follows at once.
    }
  }
}
