package nostr.sluice.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
  private Instant now = Instant.EPOCH;

  @Test
  void itRedrawsOneLineTenTimesASecondAndWipesIt() {
    var terminal = new StringWriter();
    var bar = new ProgressBar(new PrintWriter(terminal), () -> now);
    String half = "Replaying [" + "#".repeat(15) + "-".repeat(15) + "] 50%";

    bar.update("Reading", 3 << 20, 0);
    bar.update("Reading", 4 << 20, 0);
    now = now.plusMillis(100);
    bar.update("Replaying", 5, 10);
    bar.end();

    assertThat(terminal)
        .hasToString("Reading 3 MiB\r" + half + "\r" + " ".repeat(half.length()) + "\r");
  }
}
