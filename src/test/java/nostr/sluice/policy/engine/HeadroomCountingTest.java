package nostr.sluice.policy.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.headroom.HeadroomReport;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which requests the headroom counts, and for whom. */
class HeadroomCountingTest extends HeadroomFixture {
  private static final String WINDOW = "algorithm: sliding_window";

  @ParameterizedTest
  @ValueSource(strings = {"refuse", "shadow"})
  void subjectsAreSortedByTheirPeakAlsoOverTheLimit(String action) {
    limit("{name: r, type: req, per: ip, rate: 10/min, %s, action: %s}".formatted(WINDOW, action));
    int[] reads = {1, 1, 5, 10, 11, 41};
    for (int i = 0; i < reads.length; i++) {
      send(sender(i), reads[i], n -> req("a"));
    }

    assertThat(report(0).buckets())
        .map(HeadroomReport.Bucket::subjects)
        .containsExactly(2L, 0L, 1L, 1L, 1L, 0L, 1L);
    assertThat(report(0).highest()).isEqualTo(4.1);
    assertThat(report(0).heldBack()).isFalse();
  }

  @Test
  void aFigureForAllButOneInAThousandNeedsAThousandSubjects() {
    limit("{name: r, type: req, per: ip, rate: 10/min}");
    send(client, 50, n -> req("a"));
    for (int i = 0; i < 998; i++) {
      send(sender(i), 2, n -> req("a"));
    }
    assertThat(report(0).enough()).isFalse();
    assertThat(suggestion()).isEqualTo("rate: 50/min, burst: 50");

    send(sender(998), req("a"));

    assertThat(report(0).enough()).isTrue();
    assertThat(suggestion()).isEqualTo("rate: 2/min, burst: 2");
  }

  @Test
  void aDelayedMessageCountsOnceHoweverOftenItIsTried() {
    limit(
        "{name: r, type: req, per: ip, rate: 2/s, %s, action: delay, max_delay: 1min}"
            .formatted(WINDOW));
    assertThat(send(client, 9, n -> req("a"))).containsEntry("waiting", 7);
    engine.retryDelayed();
    clock.advance(ofMinutes(1));

    assertThat(suggestion()).isEqualTo("rate: 9/s");
    assertThat(report(0).heldBack()).isTrue();
  }

  @Test
  void aReadThatWaitsForRelayTimeCountsOnceForItsOtherRules() {
    limit(
        "{name: reads, type: req, per: ip, rate: 10/min}",
        "{name: time, type: req, per: ip, cost: time, rate: 1s/min, action: delay}");
    send(req("a"));
    engine.relayTime(this, client).charge(Verb.REQ, ofMillis(1500), true);
    assertThat(send(req("b"))).isEqualTo("ok");

    assertThat(suggestion()).isEqualTo("rate: 2/min, burst: 2");
    assertThat(report(1).suggestion().rate()).isEqualTo("1600ms/min");
  }

  @Test
  void whatAnotherRuleRefusesCountsToo() {
    limit(
        "{name: a, type: req, per: ip, rate: 99/min}",
        "{name: b, type: req, per: ip, rate: 1/min}");
    send(client, 7, n -> req("a"));

    assertThat(suggestion()).isEqualTo("rate: 7/min, burst: 7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"refuse", "shadow"})
  void aMessageLargerThanTheBurstCountsWhole(String action) {
    limit(
        "{name: r, type: req, per: ip, cost: bytes, rate: 1KiB/min, action: %s}".formatted(action));
    send("[\"REQ\",\"a\",{\"search\":\"%s\"}]".formatted("x".repeat(30_000)));

    assertThat(suggestion()).isEqualTo("rate: 30KiB/min, burst: 30KiB");
  }

  @ParameterizedTest
  @ValueSource(strings = {"refuse", "shadow"})
  void forgeriesAndReplaysDoNotCountForAnAuthor(String action) {
    limit(
        "{name: notes, type: event, per: author, rate: 2/min, action: %s}".formatted(action),
        "{name: events, type: event, per: ip, rate: 10/min, action: %s}".formatted(action));
    String real = note(alice);
    send(real);
    send(client, 4, n -> note(alice));

    send(sender(1), 30, n -> forged(note(alice)));
    send(sender(1), 30, n -> forged(note(bob)));
    send(sender(2), 30, n -> real);

    assertThat(report(0).subjects()).isOne();
    assertThat(suggestion()).isEqualTo("rate: 5/min, burst: 5");
    assertThat(report(1).suggestion().rate()).isEqualTo("60/min");
  }

  @Test
  void aTextIsOneSubjectAndAnAuthorsFreeRepeatsCostNothing() {
    limit("{name: r, type: event, per: content, cost: authors, repeats: 3, rate: 2/hour}");
    send(client, 8, n -> noteNow(alice, List.of(List.of("n", "" + n)), Notes.SPAM));
    String copy = Notes.by(bob, Notes.SPAM);
    send(client, 20, n -> copy);
    send(Notes.byNewKey(Notes.uniqueText()));

    assertThat(report(0).subjects()).isEqualTo(2);
    assertThat(suggestion()).isEqualTo("rate: 3/hour, burst: 3");
  }

  @Test
  void anEventCountsForEachOfItsTags() {
    limit("{name: r, type: event, per: tag.t, rate: 1/hour}");
    send(client, 3, n -> Notes.tagged("t", List.of("always", "only" + n)));

    assertThat(report(0).subjects()).isEqualTo(4);
    assertThat(suggestion()).isEqualTo("rate: 3/hour, burst: 3");
  }
}
