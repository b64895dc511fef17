package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.idOf;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.refused;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.vertx.core.json.JsonArray;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No spelling that some relay takes gets a second note past a limit of one. */
class ParserDifferencesTest {
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.limiting(
          relay,
          "{name: notes, type: event, kinds: [1], per: author, rate: 1/min}",
          "{name: all, type: message, per: ip, rate: 10/min}");

  @AutoClose final TestSocket client = sluice.connect();
  final Signer alice = Signer.random();
  final String first = note(alice);
  final String second = note(alice);

  @BeforeEach
  void spendTheLimit() {
    assertThat(client.ask(first + "\n")).as("a trailing newline is fine").isEqualTo(ok(first));
  }

  @AfterEach
  void theRelaySawNothingMore() {
    assertThat(client.ask(req("end"))).isEqualTo(eose("end"));
    assertThat(relay.received()).containsExactly(first + "\n", req("end"));
  }

  @Test
  void binaryFragmentedAndEscapedMessagesAreLimitedLikeAnyOther() {
    client.send(Frame.of(Frame.FIN | Frame.BINARY, second));
    client.send(
        Frame.of(Frame.TEXT, second.substring(0, 4)), Frame.of(Frame.FIN, second.substring(4)));
    client.send(
        second.replace("EVENT", "\\u0045VENT"), second.replace("\"kind\"", "\"\\u006bind\""));
    assertThat(client.next(4))
        .containsOnly(refused(second, "rate-limited: slow down (notes); retry in 33s"));
  }

  static Stream<Arguments> ambiguities() {
    return Stream.of(
        spelling("kind twice", m -> m.replace("\"kind\":1", "\"kind\":7,\"kind\":1")),
        spelling("kind twice, in two cases", m -> m.replace("\"kind\":1", "\"kind\":7,\"KIND\":1")),
        spelling(
            "kind twice, once with a Kelvin sign",
            m -> m.replace("\"kind\":1", "\"kind\":7,\"\u212aind\":1")),
        spelling("kind 1.0", m -> m.replace("\"kind\":1", "\"kind\":1.0")),
        spelling("kind 1e0", m -> m.replace("\"kind\":1", "\"kind\":1e0")),
        spelling("kind as text", m -> m.replace("\"kind\":1", "\"kind\":\"1\"")),
        spelling("kind 1 in 16 bits", m -> m.replace("\"kind\":1", "\"kind\":65537")),
        spelling(
            "upper-case pubkey",
            m ->
                Pattern.compile("(?<=pubkey\":\")\\w+")
                    .matcher(m)
                    .replaceFirst(key -> key.group().toUpperCase(Locale.ROOT))),
        spelling("lower-case verb", m -> m.replace("EVENT", "event")),
        spelling(
            "two events",
            m ->
                m.replaceFirst("]$", ",")
                    + event(Signer.random(), 7).substring("[\"EVENT\",".length())),
        spelling("text after the message", m -> m + m));
  }

  private static Arguments spelling(String name, UnaryOperator<String> change) {
    return arguments(name, change);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("ambiguities")
  void anAmbiguousEventIsInvalidAndIsAnsweredByItsId(String name, UnaryOperator<String> change) {
    assertThat(client.ask(change.apply(second)))
        .startsWith("[\"OK\",\"" + idOf(second) + "\",false,\"invalid: ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"cmd\":\"EVENT\",\"event\":%s}",
        "[[\"EVENT\"],%s]",
        "\uFEFF[\"EVENT\",%s]",
        "[]",
        "",
        "[\"EVENT\",\"id\",%s]"
      })
  void whatIsNoMessageGetsANoticeAndIsChargedAsAMessage(String form) {
    String event = new JsonArray(second).getJsonObject(1).encode();
    assertThat(client.ask(form.replace("%s", event))).startsWith("[\"NOTICE\",\"invalid: ");
    assertThat(sluice.metric("sluice_decisions_total", "outcome=invalid")).isEqualTo(1);
    try (TestSocket other = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcomes(other.ask(many(12, i -> form.replace("%s", event)))))
          .isEqualTo(Map.of("invalid", 10, "rate-limited", 2));
    }
  }
}
