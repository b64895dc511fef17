package nostr.sluice.policy.engine;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DownloadThrottleTest extends EngineFixture {
  private static final String RULE =
      "{name: r, type: download, per: ip, rate: 16KiB/10s, algorithm: sliding_window}";

  private int wakeUps;
  final DownloadThrottle throttle = engine.throttle(this, client, () -> wakeUps++);

  /** Reads as a session does, and returns how many KiB that came to. */
  private static int readUntilPaused(DownloadThrottle throttle) {
    int kib = 0;
    for (; kib < 100 && !throttle.mustPause(); kib++) {
      throttle.add(1024);
    }
    return kib;
  }

  @Test
  void aDownloadRunsTwoBatchesAheadAndThenKeepsToTheRate() {
    limit(RULE);
    assertThat(readUntilPaused(throttle)).isEqualTo(18);

    clock.advance(ofSeconds(9));
    assertThat(throttle.mustPause()).isTrue();
    wakeUps = 0;
    clock.advance(ofSeconds(1));
    assertThat(wakeUps).isOne();
    assertThat(readUntilPaused(throttle)).isEqualTo(16);
  }

  @Test
  void manyShortConnectionsAddUpAsOneLongOneDoes() {
    limit(RULE);
    for (int i = 0; i < 32; i++) {
      DownloadThrottle brief = engine.throttle(this, from("192.0.2.1"), () -> {});
      brief.add(512);
      brief.end();
    }

    assertThat(readUntilPaused(throttle)).isEqualTo(2);
  }

  @Test
  void aReloadThatLiftsTheRuleEndsThePauseWithinASecond() {
    limit(RULE);
    readUntilPaused(throttle);

    limit();
    clock.advance(ofSeconds(1));

    assertThat(throttle.mustPause()).isFalse();
  }
}
