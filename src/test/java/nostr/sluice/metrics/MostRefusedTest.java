package nostr.sluice.metrics;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import nostr.sluice.policy.key.CounterSubject;
import org.junit.jupiter.api.Test;

class MostRefusedTest {
  private Instant now = Instant.EPOCH;
  private final MostRefused mostRefused = new MostRefused(() -> now);

  @Test
  void aFloodOfStrangersNeitherGrowsTheTableNorHidesTheFlooder() {
    for (int i = 0; i < 200_000; i++) {
      refuse("stranger " + i);
      if (i % 100 == 0) {
        refuse("flooder");
      }
    }

    assertThat(mostRefused.counts()).hasSizeLessThanOrEqualTo(1024);
    MostRefused.Count top =
        Collections.max(mostRefused.counts(), Comparator.comparing(MostRefused.Count::times));
    assertThat(top.key().subject().value()).isEqualTo("flooder");
    assertThat(top.times()).isBetween(1_990L, 2_000L);
  }

  @Test
  void tenQuietMinutesClearASubject() {
    refuse("returns");
    refuse("leaves");
    now = now.plus(ofMinutes(11));
    refuse("returns");

    assertThat(mostRefused.counts())
        .containsExactly(new MostRefused.Count(keyOf("returns"), 1, "returns", now));
  }

  private void refuse(String ip) {
    mostRefused.add(keyOf(ip), ip);
  }

  private static MostRefused.Key keyOf(String ip) {
    return new MostRefused.Key(new CounterSubject("ip", ip), "main", "notes", false);
  }
}
