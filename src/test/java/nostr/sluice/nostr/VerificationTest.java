package nostr.sluice.nostr;

import static nostr.sluice.nostr.RawEvent.NOTE;
import static nostr.sluice.nostr.RawEvent.parse;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An honestly signed event verifies, or has a flaw that names a field. It is never a forgery. */
class VerificationTest {
  private static void assertVerifies(String message) {
    ClientMessage.WithEvent read = parse(message);
    assertThat(read.flaw()).isEmpty();
    assertThat(read.hasValidId()).isTrue();
    assertThat(parse(event(read.verified().orElseThrow())).verified())
        .as("the event as a plugin gets it")
        .isPresent();
    assertForged(forged(message));
  }

  private static void assertFlawIn(String field, String message) {
    ClientMessage.WithEvent read = parse(message);
    assertThat(read.flaw().orElseThrow()).startsWith("an event's " + field + " ");
    assertThat(read.hasValidId()).isFalse();
    assertThat(read.verified()).isEmpty();
  }

  private static void assertForged(String message) {
    assertThat(parse(message).flaw()).isEmpty();
    assertThat(parse(message).verified()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, 999_999_999_999_999_999L, Long.MAX_VALUE, Long.MIN_VALUE})
  void anyLongIsATimestampAndIsSafeToAddTo(long seconds) {
    String message = NOTE.withCreatedAt(Long.toString(seconds)).message();

    assertVerifies(message);
    assertThat(parse(message).createdAt()).isBetween(-1L << 53, 1L << 53);
    assertThat(Long.signum(parse(message).createdAt())).isEqualTo(Long.signum(seconds));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1700000000.0", "1.7e9", "17E+8", "17000000000e-1"})
  void aWholeTimestampInAnotherFormVerifiesIfItWasHashedAsAnInteger(String form) {
    RawEvent written = NOTE.withCreatedAt(form);

    assertVerifies(written.messageHashedAs(NOTE));
    assertThat(parse(written.message()).createdAt()).isEqualTo(1_700_000_000);
    assertFlawIn("created_at", written.message());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"tomorrow\"",
        "\"1700000000\"",
        "null",
        "[0]",
        "0.5",
        "9223372036854775808",
        "9007199254740993.0",
        "1e999999999",
        "1e-999999999",
        "1e99999999999"
      })
  void anUnusableTimestampIsNamedAndDoesNotVerifyAsZero(String json) {
    RawEvent written = NOTE.withCreatedAt(json);

    assertFlawIn("created_at", written.message());
    assertFlawIn("created_at", written.messageHashedAs(NOTE.withCreatedAt("0")));
    assertThat(parse(written.message()).createdAt()).isZero();
    assertThat(parse(written.message()).unverified()).as("for the caps on size").isPresent();
  }

  @ParameterizedTest
  @ValueSource(strings = {"created_at", "tags", "content", "sig"})
  void aMissingFieldIsNamed(String field) {
    assertFlawIn(field, NOTE.withCreatedAt("0").message().replace('"' + field + '"', "\"other\""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "true",
        "-7",
        "18446744073709551615",
        "52.52",
        "[]",
        "[\"a\\n\",[null,1]]",
        "{}",
        "{\"a\":1,\"b\":{\"c\":\"d\"}}"
      })
  void aTagMayHoldAnyJsonAfterItsValue(String json) {
    RawEvent written = NOTE.withTags("[[\"e\",\"x\"," + json + ",\"root\"]]");

    assertVerifies(written.message());
    assertThat(parse(written.message()).verified().orElseThrow().tag("e")).contains("x");
    assertForged(written.messageHashedAs(NOTE.withTags("[[\"e\",\"x\",\"null\",\"root\"]]")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "{}",
        "[\"t\"]",
        "[[1]]",
        "[[\"t\",null]]",
        "[[\"t\",\"x\",1e2]]",
        "[[\"t\",\"x\",1.50]]",
        "[[\"t\",\"x\",1e999]]",
        "[[\"t\",\"x\",-0]]",
        "[[\"t\",\"x\",18446744073709551616]]",
        "[[\"t\",\"x\",{\"b\":1,\"a\":1}]]",
        "[[\"t\",\"x\",{\"a\":1,\"a\":2}]]"
      })
  void tagsThatRelaysRefuseOrHashInDifferentWaysAreNamed(String json) {
    assertFlawIn("tags", NOTE.withTags(json).message());
  }

  @Test
  void contentThatIsNoStringIsNamed() {
    assertFlawIn("content", NOTE.withContent("{\"name\":\"ada\"}").message());
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"\1\177\"", "\"\\u0001\177\"", "\"\\u0001\\u007f\""})
  void controlCharactersMayBeHashedAsNip01OrJsonOrStrfryDoes(String hashed) {
    String sent = "\"\\u0001\177\"";

    assertVerifies(NOTE.withContent(sent).messageHashedAs(NOTE.withContent(hashed)));
    assertVerifies(
        NOTE.withTags("[[" + sent + "]]").messageHashedAs(NOTE.withTags("[[" + hashed + "]]")));
  }

  @Test
  void theTextOfAnEscapeIsNotTheCharacter() {
    assertForged(
        NOTE.withContent("\"\\\\u007f\"").messageHashedAs(NOTE.withContent("\"\\u007f\"")));
  }

  @Test
  void noTimestampOverflowsIntoAFreshAuth() {
    Instant now = Instant.ofEpochSecond(1_700_000_000);
    RawEvent auth =
        NOTE.withKind(Nip42Auth.KIND).withTags("[[\"relay\",\"wss://a\"],[\"challenge\",\"c\"]]");

    assertThat(List.of(0L, Long.MIN_VALUE))
        .map(offset -> auth.withCreatedAt(Long.toString(now.getEpochSecond() + offset)))
        .map(written -> parse(written.message()).verified().orElseThrow())
        .map(event -> Nip42Auth.flaw(event, "c", Set.of("a"), now).isPresent())
        .containsExactly(false, true);
  }
}
