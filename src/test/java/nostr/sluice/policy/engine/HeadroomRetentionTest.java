package nostr.sluice.policy.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the headroom keeps over a day, a reload and a flood. */
class HeadroomRetentionTest extends HeadroomFixture {
  private static final String READS = "{name: reads, type: req, per: ip, rate: 10/min}";

  @Test
  void aPeakCountsForADayAndIsGoneAfterThirtyHours() {
    limit(READS);
    send(client, 7, n -> req("a"));
    send(sender(1), req("a"));

    clock.advance(ofHours(24));
    send(req("a"));
    assertThat(report(0).subjects()).isEqualTo(2);
    assertThat(suggestion()).isEqualTo("rate: 7/min, burst: 7");

    clock.advance(ofHours(6));
    assertThat(report(0).subjects()).isOne();
    assertThat(suggestion()).isEqualTo("rate: 1/min, burst: 1");
    assertThat(report(0).since())
        .isBetween(clock.instant().minus(ofHours(30)), clock.instant().minus(ofHours(24)));

    clock.advance(ofHours(24));
    assertThat(hasReport(0)).isFalse();
  }

  @Test
  void aCounterWithALongerPeriodOutlastsTheDay() {
    limit("{name: r, type: req, per: ip, rate: 10/7day, algorithm: sliding_window}");
    send(client, 4, n -> req("a"));
    clock.advance(ofDays(3));
    send(client, 4, n -> req("a"));

    assertThat(suggestion()).isEqualTo("rate: 8/7day");
  }

  @Test
  void aReloadKeepsTheFiguresOfRulesThatCountAsBefore() {
    String groups = "groups: {friends: {ips: [198.51.100.0/24]}}";
    String rules =
        """
        limits: [{name: same, type: req, per: ip, except: friends, rate: 9/min, action: %s},
          {name: other-rate, type: req, per: ip, rate: %s}, {name: other-key, type: req, per: %s, rate: 9/min}]""";
    configure(rules.formatted("shadow", "9/min", "ip"), groups);
    send(req("a"));

    configure(rules.formatted("refuse", "8/min", "subnet"), groups);
    assertThat(IntStream.range(0, 3).mapToObj(this::hasReport)).containsExactly(true, false, false);

    limit();
    configure(rules.formatted("refuse", "8/min", "subnet"), groups);
    assertThat(hasReport(0)).isFalse();
  }

  @Test
  void aFloodOfNewSubjectsShrinksTheSampleAndKeepsItFair() {
    measureWithin(220_000);
    limit(READS);
    IntStream.range(0, 2000).forEach(i -> send(sender(i), 6, n -> req("a")));

    IntStream.range(2000, 20_000).forEach(i -> send(sender(i), req("a")));

    assertThat(report(0).subjects() * report(0).sampled()).isBetween(1000.0, 2000.0);
    assertThat(report(0).buckets().get(0).subjects()).isBetween(16_000L, 20_000L);
    assertThat(report(0).buckets().get(3).subjects()).isBetween(1500L, 2500L);
    assertThat(report(0).enough()).isFalse();
  }

  @Test
  void allSubjectsAreMeasuredAgainOnceAFloodIsForgotten() {
    measureWithin(22_000);
    limit(READS);
    IntStream.range(100, 2000).forEach(i -> send(sender(i), req("a")));
    assertThat(report(0).sampled()).isLessThan(0.1);

    for (int hours = 0; hours < 60; hours += 6) {
      clock.advance(ofHours(6));
      IntStream.range(0, 100).forEach(i -> send(sender(i), req("a")));
    }

    assertThat(report(0).sampled()).isOne();
    assertThat(report(0).subjects()).isEqualTo(100);
  }
}
