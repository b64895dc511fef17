package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.testing.LogCapture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BadRedisKeyLogTest {
  @AutoClose private final LogCapture log = new LogCapture();
  private final AtomicLong clock = new AtomicLong();
  private final BadRedisKeyLog badKeys = new BadRedisKeyLog(clock::get);

  @Test
  void tenKeysAMinuteAreLoggedOnceEach() {
    for (int i = 0; i < 1000; i++) {
      badKeys.report("key" + i / 2);
    }
    clock.set(59_999);
    badKeys.report("late");
    assertThat(log.lines("The Redis key")).hasSize(10);
    assertThat(log.lines("key0 ")).hasSize(1);

    clock.set(60_000);
    badKeys.report("key0");
    assertThat(log.lines("key0 ")).hasSize(2);
  }
}
