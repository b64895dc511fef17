package nostr.sluice.replay;

import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import nostr.sluice.nostr.Signer;
import nostr.sluice.replay.judge.RouteReplay;
import nostr.sluice.replay.report.CheckResult;
import nostr.sluice.replay.report.CheckResult.Count;
import nostr.sluice.replay.report.CheckResult.Sample;
import nostr.sluice.replay.report.RouteResult;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayedRulesTest extends ReplayFixture {
  private static final String NOTES =
      "name: notes, type: event, per: author, rate: 2/min, algorithm: sliding_window";
  private static final String SLOW =
      "name: slow, type: event, per: author, rate: 1/s, algorithm: sliding_window, action: delay";

  @Test
  void rulesRunOnTheEventsOwnClock() throws Exception {
    addNotes(ada, 60, 3);
    addNotes(bob, 0, 3);
    addNotes(ada, 59, 1);
    addNotes(ada, 0, 5);

    RouteResult result = replay(limits(NOTES));

    assertThat(result.admitted()).isEqualTo(6);
    assertThat(result.refused()).isEqualTo(6);
    CheckResult notes = check(result, "notes");
    assertThat(notes.counted()).isEqualTo(12);
    assertThat(notes.authors())
        .containsExactly(
            new Count("author", ada.pubkey(), 5), new Count("author", bob.pubkey(), 1));
    assertThat(notes.samples()).hasSize(3).allMatch(s -> line(s).contains(s.id()));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void forgeriesAndDuplicatesSpendNobodysBudget() throws Exception {
    lines.add(NostrMessages.forged(note(ada, 0).json()));
    addNotes(ada, 1, 2);
    lines.add(lines.get(1));

    assertThat(refusals(replay(limits(NOTES)))).containsExactly("rule notes: 0");
  }

  @Test
  void anEventOverTwoRulesCountsAgainstBothAndIsRefusedOnce() throws Exception {
    addNotes(ada, 0, 3);

    RouteResult result = replay(limits(NOTES, "name: all, type: event, per: route, rate: 2/hour"));

    assertThat(refusals(result)).containsExactly("rule notes: 1", "rule all: 1");
    assertThat(result.refused()).isEqualTo(1);
  }

  @Test
  void aShadowRuleCountsAndRefusesNothing() throws Exception {
    addNotes(ada, 0, 5);

    RouteResult result = replay(limits(NOTES + ", action: shadow"));

    assertThat(result.admitted()).isEqualTo(5);
    assertThat(refusals(result)).containsExactly("rule notes: 3");
    assertThat(check(result, "notes").counted()).isEqualTo(5);
  }

  @Test
  void aDelayHoldsUpOnlyItsAuthorAndEndsAtMaxDelay() throws Exception {
    addNotes(ada, 0, 6);
    addNotes(bob, 1, 1);

    RouteResult result = replay(limits(SLOW + ", max_delay: 3s"));

    assertThat(List.of(result.admitted(), result.delayed(), result.refused()))
        .containsExactly(5L, 3L, 2L);
    assertThat(check(result, "slow").delayed()).isEqualTo(3);
    assertThat(check(result, "slow").longestDelayMillis()).isEqualTo(3000);
  }

  @Test
  void everyEventOfALargeDelayedBurstGetsItsVerdict() throws Exception {
    addNotes(ada, 0, 1500);

    RouteResult result = replay(limits(SLOW + ", max_delay: 2s"));

    assertThat(List.of(result.admitted(), result.refused())).containsExactly(3L, 1497L);
  }

  @Test
  void delayedEventsThatDoNotFitInMemoryAreReported() throws Exception {
    memory = new RouteReplay.Memory(1 << 20, 1);
    addNotes(ada, 0, 4);

    RouteResult result = replay(limits(SLOW + ", max_delay: 10s"));

    assertThat(result.refused()).isEqualTo(2);
    assertThat(result.warnings()).singleElement().asString().contains("2 events", "-Xmx");
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "3600, 0"})
  void evictionIsReportedOnlyIfTheCountersStillCounted(int secondsApart, int warnings)
      throws Exception {
    memory = new RouteReplay.Memory(4000, 1 << 20);
    for (int i = 0; i < 30; i++) {
      addNotes(Signer.random(), (long) i * secondsApart, 1);
    }

    assertThat(replay(limits(NOTES)).warnings()).hasSize(warnings);
  }

  @Test
  void anEventThatCostsMoreThanTheBurstCountsAgainstThatRule() throws Exception {
    addText(ada, 0, "x".repeat(2000));

    assertThat(
            refusals(
                replay(
                    limits(
                        NOTES,
                        "name: size, type: event, per: author, cost: bytes, rate: 1KiB/min"))))
        .containsExactly("rule notes: 0", "rule size: 1");
  }

  @Test
  void theSpamPresetNamesTheTextOfAWave() throws Exception {
    for (int i = 0; i < 20; i++) {
      addText(Signer.random(), 0, "\033[2J\u202e\n" + Notes.SPAM);
    }

    CheckResult copies = check(replay("presets: [spam]"), "copies");

    assertThat(copies.subjects()).containsExactly(new Count("content", " [2J " + Notes.SPAM, 15));
    assertThat(copies.samples()).extracting(Sample::content).containsOnly(" [2J " + Notes.SPAM);
  }

  /** With short texts that differ a little, the result depends on the secret of the hashes. */
  @Test
  void theSameEventsGiveTheSameResultInEachRunAndOrder() throws Exception {
    var random = new Random(1);
    for (int i = 0; i < 200; i++) {
      var text = new StringBuilder(Notes.SPAM.substring(0, 70));
      random.ints(8, 'a', 'z').forEach(c -> text.insert(random.nextInt(70), (char) c));
      addText(Signer.random(), i / 10, text.toString());
    }
    RouteResult first = replay("presets: [spam]");
    Collections.shuffle(lines, random);

    assertThat(first.refused()).isPositive();
    assertThat(replay("presets: [spam]"))
        .usingRecursiveComparison()
        .ignoringFields("judged.samples.line")
        .isEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          type: event, per: ip                         | no addresses
          type: event, per: [author, subnet]           | no addresses
          type: message, per: connection               | no addresses or connections
          type: event, per: pubkey                     | who had authenticated
          type: event, per: author, only: anonymous    | who had authenticated
          type: event, per: author, min_age: 1day      | when it arrived
          type: req, per: route                        | no connections, reads
          """)
  void aRuleThatCannotBeJudgedIsNamedAndLeavesTheOthersAlone(String rule, String reason)
      throws Exception {
    addNotes(ada, 0, 3);

    RouteResult result = replay(limits("name: blind, rate: 1/hour, " + rule, NOTES));

    assertThat(notJudged(result)).singleElement().asString().contains("rule blind", reason);
    assertThat(refusals(result)).containsExactly("rule notes: 1");
    assertThat(result.admitted()).isEqualTo(2);
  }

  @Test
  void aSharedRuleIsJudgedByItsTotalAndSaysSo() throws Exception {
    addNotes(ada, 0, 25);

    CheckResult total =
        check(
            replay(limits("name: total, type: event, per: route, share: ip, rate: 20/min")),
            "total");

    assertThat(total.refused()).isEqualTo(5);
    assertThat(total.label().caveats()).singleElement().asString().contains("without its share");
  }

  private String line(Sample sample) {
    return lines.get((int) sample.line() - 1);
  }
}
