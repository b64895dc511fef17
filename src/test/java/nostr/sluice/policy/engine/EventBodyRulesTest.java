package nostr.sluice.policy.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import nostr.sluice.limit.Charge;
import nostr.sluice.nostr.Hex;
import nostr.sluice.policy.rule.ChargeRequestBuilder;
import nostr.sluice.policy.rule.RuleCharges;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules per {@code content}, {@code link} and {@code tag}, and those of {@code cost: authors}. */
class EventBodyRulesTest extends EngineFixture {
  private static final String LINK = "https://scam.example/win";

  private void limitToThree(String settings) {
    limit("{name: r, type: event, rate: 3/hour, " + settings + "}");
  }

  private static Map<String, Integer> admitted(int admitted, int refused) {
    return Map.of("ok", admitted, "rate-limited", refused);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ewma", "sliding_window"})
  void copiesOfATextShareACounterAndOtherTextsDoNot(String algorithm) {
    limitToThree("per: content, algorithm: " + algorithm);

    assertThat(send(client, 20, Notes::spam)).isEqualTo(admitted(3, 17));
    assertThat(send(client, 20, i -> Notes.byNewKey(Notes.uniqueText()))).containsOnlyKeys("ok");
  }

  @Test
  void aShortTextIsSkippedUnlessMinLengthSaysOtherwise() {
    limitToThree("per: content");
    assertThat(send(client, 9, i -> Notes.byNewKey("Good morning"))).containsOnlyKeys("ok");

    limitToThree("per: content, min_length: 11");
    assertThat(send(client, 9, i -> Notes.byNewKey("Good morning"))).isEqualTo(admitted(3, 6));
  }

  @Test
  void eachLinkOfANoteCounts() {
    limitToThree("per: link");

    assertThat(send(client, 9, i -> Notes.byNewKey("https://decoy.example/" + i + " " + LINK)))
        .isEqualTo(admitted(3, 6));
    assertThat(send(Notes.byNewKey("https://decoy.example/8")))
        .as("a refused note's other link")
        .isEqualTo("ok");
  }

  @Test
  void aKeyInCapitalsOrTwiceIsOneRecipient() {
    limitToThree("per: tag.p");
    String key = alice.pubkey();

    assertThat(send(client, 2, i -> Notes.tagged("p", List.of(key, key)))).containsOnlyKeys("ok");
    assertThat(send(client, 3, i -> Notes.tagged("p", List.of(key.toUpperCase(Locale.ROOT)))))
        .isEqualTo(admitted(1, 2));
    assertThat(send(Notes.to(bob))).isEqualTo("ok");
    assertThat(send(Notes.tagged("P", List.of(key)))).as("another tag").isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(ints = {31, 32, 2000})
  void decoysAreNoWayRoundAndTakeNoMoreCounters(int decoys) {
    limit(
        "{name: r, type: event, rate: 3/hour, per: tag.p}",
        "{name: s, type: event, rate: 3/hour, per: link}");
    IntFunction<List<String>> padded =
        any ->
            many(
                decoys + 1,
                i -> i == decoys / 2 ? LINK : "https://" + Hex.random(4) + ".example/a");

    assertThat(send(client, 9, i -> Notes.tagged("p", padded.apply(i)))).isEqualTo(admitted(3, 6));
    assertThat(send(client, 9, i -> Notes.byNewKey(String.join(" ", padded.apply(i)))))
        .isEqualTo(admitted(3, 6));
    assertThat(send(Notes.to(bob))).isEqualTo("ok");
  }

  @Test
  void anEventWithTooManyValuesIsToldSo() {
    limit("{name: r, type: event, rate: 1/hour, per: tag.p, message: this inbox is full}");
    send(Notes.tagged("p", many(33, i -> "a" + i)));

    assertThat(reason(decide(client, Notes.tagged("p", many(33, i -> "b" + i)))))
        .startsWith("rate-limited: too many events with so many links or tags (r)");
  }

  @Test
  void twoKeysWithManyValuesHaveABoundedNumberOfCounters() {
    limitToThree("per: [tag.p, tag.e, link, content]");
    var tags =
        Stream.of("p", "e")
            .flatMap(name -> many(30, i -> "v" + i).stream().map(value -> List.of(name, value)))
            .toList();
    String text = Notes.SPAM + " " + String.join(" ", many(5, i -> LINK + i));
    var request = request(client, event(alice.sign(1, clock.instant(), tags, text)));

    RuleCharges charges =
        new ChargeRequestBuilder("main", request, clock.instant(), secret)
            .build(policy().rules().all());

    assertThat(charges.request().charges()).hasSize(30).map(Charge::key).doesNotHaveDuplicates();
  }

  @Test
  void withAnAddressEachSenderHasItsOwnCounterForEachRecipient() {
    limitToThree("per: [tag.p, ip]");

    assertThat(send(client, 5, i -> Notes.to(alice))).isEqualTo(admitted(3, 2));
    assertThat(send(Notes.to(bob))).isEqualTo("ok");
    assertThat(send(from("192.0.2.2"), Notes.to(alice))).isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "per: content",
        "per: [ip, content]",
        "per: content, action: shadow",
        "per: ip, cost: authors"
      })
  void aForgedEventIsNotCharged(String settings) {
    limitToThree(settings);

    send(client, 9, i -> forged(Notes.spam(i)));

    assertThat(heard).isEmpty();
    assertThat(send(client, 3, Notes::spam)).containsOnlyKeys("ok");
    assertThat(heard).doesNotContain("over r");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 400})
  void anEventThatManySendOnCountsOnceAndAlwaysPasses(int daysOld) {
    limitToThree("per: content");
    String first =
        event(alice.sign(1, clock.instant().minus(ofDays(daysOld)), List.of(), Notes.SPAM));

    for (int host = 1; host < 9; host++) {
      assertThat(send(from("198.51.100." + host), first)).isEqualTo("ok");
    }
    assertThat(send(client, 5, Notes::spam)).isEqualTo(admitted(2, 3));

    clock.advance(ofMinutes(50));
    assertThat(send(client, 5, Notes::spam)).containsKey("rate-limited");
    assertThat(send(first)).isEqualTo("ok");
  }

  @Test
  void anAuthorPaysOnceWhereAuthorsAreCounted() {
    limitToThree("per: content, cost: authors");

    assertThat(send(client, 20, i -> Notes.by(alice, Notes.SPAM + " " + i))).containsOnlyKeys("ok");
    assertThat(send(client, 5, Notes::spam)).isEqualTo(admitted(2, 3));
    assertThat(send(Notes.by(alice, Notes.SPAM))).isEqualTo("ok");
  }

  @Test
  void aBudgetThatOthersCanSpendLeadsToNoBan() {
    configure(
        "limits: [{name: r, type: event, rate: 1/hour, per: content, share: ip}]",
        "bans: {after: 2/min}");

    send(client, 20, Notes::spam);

    assertThat(connect(client)).isEqualTo("ok");
  }

  @Test
  void replaysOfAnAuthorsOldNotesDoNotBlockANewOne() {
    limitToThree("per: [author, link]");

    send(
        client,
        9,
        i -> event(alice.sign(1, clock.instant().minus(ofDays(1L + i)), List.of(), LINK)));

    assertThat(send(from("192.0.2.2"), Notes.by(alice, LINK))).isEqualTo("ok");
  }

  @Test
  void aShadowRuleCountsCopiesAndSaysNothingOfShortTexts() {
    limit("{name: r, type: event, rate: 1/hour, per: content, action: shadow}");
    String first = Notes.spam(1);

    assertThat(Stream.of(first, Notes.spam(2), first, Notes.byNewKey("gm")).map(this::send))
        .containsOnly("ok");
    assertThat(heard).containsExactly("under r", "over r", "under r");
  }

  @Test
  void aDelayedCopyPassesWhenItFitsAndAReloadKeepsTheCounters() {
    String rule = "{name: r, type: event, rate: 1/s, per: content, action: delay}";
    limit(rule);
    send(Notes.spam(1));
    limit(rule);

    Future<Verdict> second = decide(client, Notes.spam(2));
    assertThat(outcome(second)).isEqualTo("waiting");
    clock.advance(ofSeconds(1));
    assertThat(outcome(second)).isEqualTo("ok");
  }
}
