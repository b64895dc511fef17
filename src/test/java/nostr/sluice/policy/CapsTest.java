package nostr.sluice.policy;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.idOf;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CapsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;
  final Signer alice = Signer.random();

  private void cap(String caps) {
    sluice = TestSluice.start(TestSluice.config(relay, "limits: []", "caps: {" + caps + "}"));
    client = sluice.connect();
  }

  private String publish(int kind, Duration ahead, int tags, String content) {
    return outcome(
        client.ask(
            event(
                alice.sign(
                    kind,
                    Instant.now().plus(ahead),
                    Collections.nCopies(tags, List.of("t", "x")),
                    content))));
  }

  @Test
  void theSubscriptionCountFollowsClosesAndReplacements() {
    cap("subscriptions: 2");
    client.ask(List.of(req("a"), req("b")));
    assertThat(client.ask(req("c")))
        .isEqualTo(
            "[\"CLOSED\",\"c\",\"blocked: a connection may have at most 2 open subscriptions\"]");
    assertThat(client.ask(req("b"))).as("a replacement").isEqualTo(eose("b"));
    assertThat(client.send(NostrMessages.close("a")).ask(req("c")))
        .as("after a CLOSE")
        .isEqualTo(eose("c"));

    relay.nextConnection().send("[\"CLOSED\",\"b\",\"error: gone\"]");
    client.next();
    assertThat(client.ask(req("d"))).as("after the relay's CLOSED").isEqualTo(eose("d"));
    assertThat(outcome(client.ask(req("e")))).isEqualTo("blocked");
    assertThat(outcome(client.ask("[\"REQ\",5,{}]")))
        .as("an id that could not be counted")
        .isEqualTo("invalid");
  }

  /** The relay may be refusing a COUNT or another REQ of that id, and still serve this one. */
  @Test
  void aPlaceThatTheRelaysClosedFreesIsTakenOnlyAfterAClose() {
    cap("subscriptions: 1");
    client.ask(req("a"));
    relay.nextConnection().send("[\"CLOSED\",\"a\",\"unsupported: no COUNT here\"]");
    client.next();
    assertThat(client.ask(req("b"))).isEqualTo(eose("b"));
    assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a"), req("b"));
  }

  @Test
  void aCloseThatFreesAPlaceIsOneThatEveryRelayObeys() {
    cap("subscriptions: 1");
    client.ask(req("a"));
    assertThat(client.send("[\"CLOSE\",\"a\",0]").ask(req("b"))).isEqualTo(eose("b"));
    assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a"), req("b"));
  }

  @Test
  void longIdsThatDifferOnlyInALoneSurrogateAreCountedApart() {
    cap("subscriptions: 1");
    String request = "[\"REQ\",\"" + "x".repeat(64) + "\\ud80%d\",{}]";
    assertThat(outcome(client.ask(request.formatted(1)))).isEqualTo("ok");
    assertThat(outcome(client.ask(request.formatted(2)))).isEqualTo("blocked");
  }

  @Test
  void negentropySessionsAreCountedApart() {
    cap("subscriptions: 1, neg_sessions: 1");
    assertThat(
            outcomes(
                client.ask(
                    List.of(
                        req("a"), "[\"NEG-OPEN\",\"b\",{},\"61\"]", "[\"NEG-MSG\",\"b\",\"61\"]"))))
        .isEqualTo(Map.of("ok", 3));
    assertThat(client.ask("[\"NEG-OPEN\",\"c\",{},\"61\"]"))
        .startsWith("[\"NEG-ERR\",\"c\",\"blocked: ");
    assertThat(outcome(client.send("[\"NEG-CLOSE\",\"b\"]").ask("[\"NEG-OPEN\",\"c\",{},\"61\"]")))
        .isEqualTo("ok");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {},{}                              | ok
          {},{},{}                           | blocked
          {"kinds":[1,7],"#p":["a"]}         | ok
          {"kinds":[1,7],"#p":["a","b"]}     | blocked
          [{},{},{}]                         | invalid
          {"limit":1,"limit":500}            | invalid
          {"LIMIT":500}                      | invalid
          {"#e":["a"],"#E":["a"]}            | ok
          """)
  void filtersAndTheirValuesAreCapped(String filters, String outcome) {
    cap("filters: 2, filter_values: 3");
    assertThat(outcome(client.ask("[\"REQ\",\"a\"," + filters + "]"))).isEqualTo(outcome);
    assertThat(outcome(client.ask("[\"COUNT\",\"b\"," + filters + "]"))).isEqualTo(outcome);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          { "limit" : 100, "search":"é" }           | { "limit" : 100, "search":"é" }
          {"search":"é😀","limit": 101 },{"limit":0} | {"search":"é😀","limit": 100 },{"limit":0}
          {},{"kinds":[1]}                          | {"limit":100},{"limit":100,"kinds":[1]}
          {"limit":-1},{"limit":5e9}                | {"limit":100},{"limit":100}
          {"limit":"9\\"9"},{"limit":null,"a":1}    | {"limit":100},{"limit":100,"a":1}
          {"\\u006cimit":[1,{}] ,"a":1}             | {"\\u006cimit":100 ,"a":1}
          """)
  void aLimitIsCutDownAndAllElseKeepsItsBytes(String sent, String forwarded) {
    cap("filter_limit: 100");
    assertThat(client.ask("[\"REQ\",\"é\"," + sent + "]")).isEqualTo(eose("é"));
    assertThat(relay.received()).containsExactly("[\"REQ\",\"é\"," + forwarded + "]");
  }

  @Test
  void tagsAndContentAreCappedAndContentAlsoByKind() {
    cap("event_tags: 2, content_length: [{ kinds: [30023], max: 10 }, 4]");
    assertThat(publish(1, Duration.ZERO, 2, "😀😀😀😀")).isEqualTo("ok");
    assertThat(publish(1, Duration.ZERO, 3, "")).isEqualTo("invalid");
    assertThat(publish(1, Duration.ZERO, 0, "12345")).isEqualTo("invalid");
    assertThat(publish(30023, Duration.ZERO, 0, "1234567890")).isEqualTo("ok");
    assertThat(publish(30023, Duration.ZERO, 0, "12345678901")).isEqualTo("invalid");
  }

  @Test
  void timestampsAreCappedButAGiftWrapMayBeOld() {
    cap("future_skew: 15min, past_skew: 1hour");
    assertThat(publish(1, ofMinutes(14), 0, "")).isEqualTo("ok");
    assertThat(publish(1, ofMinutes(20), 0, "")).isEqualTo("invalid");
    assertThat(publish(1, ofMinutes(-55), 0, "")).isEqualTo("ok");
    assertThat(publish(1, ofMinutes(-61), 0, "")).isEqualTo("invalid");
    assertThat(publish(1059, ofDays(-2), 0, "")).isEqualTo("ok");
    assertThat(publish(1059, ofMinutes(20), 0, "")).isEqualTo("invalid");
    assertThat(
            outcome(
                client.ask(
                    event(alice, 1059).replaceFirst("created_at\":\\d+", "created_at\":9e12"))))
        .isEqualTo("invalid");
  }

  @Test
  void kindsCanBeKeptOut() {
    cap("kinds: 0-9, except_kinds: 4");
    assertThat(Stream.of(1, 4, 10).map(kind -> publish(kind, Duration.ZERO, 0, "")))
        .containsExactly("ok", "blocked", "blocked");
  }

  @Test
  void proofOfWorkIsCountedInBits() {
    cap("min_pow: 6");
    Function<String, String> mined =
        id ->
            Stream.generate(() -> note(alice))
                .filter(note -> idOf(note).matches(id))
                .findFirst()
                .orElseThrow();
    assertThat(outcome(client.ask(mined.apply("0[23].*")))).isEqualTo("ok");
    assertThat(client.ask(mined.apply("0[4-7].*")))
        .contains("\"pow: difficulty 5 is less than 6\"");
  }

  @Test
  void aMadeUpIdIsNoWorkAndSpendsNoBudget() {
    sluice =
        TestSluice.start(
            TestSluice.config(
                relay,
                "caps: { min_pow: 2 }",
                "limits: [{ name: all, type: event, per: route, rate: 5/hour }]"));
    client = sluice.connect();
    String mined =
        Stream.generate(() -> note(alice))
            .filter(note -> idOf(note).matches("[0-3].*"))
            .findFirst()
            .orElseThrow();

    assertThat(outcomes(client.ask(many(5, i -> mined.replace(idOf(mined), "0".repeat(63) + i)))))
        .isEqualTo(Map.of("invalid", 5));
    assertThat(client.ask(mined)).isEqualTo(NostrMessages.ok(mined));
  }
}
