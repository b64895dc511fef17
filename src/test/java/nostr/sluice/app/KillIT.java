package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is left after {@code kill -9}. */
class KillIT {
  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();

  @Test
  void automaticBansAndAnOperatorsBansOutlastIt() throws IOException {
    String yaml =
        TestSluice.config(relay, "limits: []")
            + RunningSluice.WITH_TOKEN
            + "state_dir: state\nbans: { after: 1/hour }";
    Path config = Files.writeString(folder.resolve("sluice.yaml"), yaml);
    try (var sluice = SluiceProcess.start(config);
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      client.send("nonsense", "nonsense");
      await().until(() -> Files.exists(folder.resolve("state/bans")));
      sluice.api("POST /api/bans?ip=192.0.2.2&duration=forever");
      sluice.signal("KILL");
      assertThat(sluice.exitCode()).isEqualTo(137);
    }

    try (var sluice = SluiceProcess.start(config)) {
      assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(429);
      assertThat(sluice.statusFrom("192.0.2.2")).isEqualTo(403);
    }
  }
}
