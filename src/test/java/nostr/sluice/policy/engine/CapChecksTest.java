package nostr.sluice.policy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.idOf;
import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayQueryLimits;
import nostr.sluice.policy.cap.FilterLimitCap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The caps that one message or handshake can break. */
class CapChecksTest extends EngineFixture {
  private void cap(String caps) {
    configure("limits: [], caps: {" + caps + "}", "");
  }

  private String publish(int kind, Duration ahead, int tags, String content) {
    var tagList = Collections.nCopies(tags, List.of("t", "x"));
    return send(event(alice.sign(kind, clock.instant().plus(ahead), tagList, content)));
  }

  private String mined(String id) {
    return Stream.generate(() -> note(alice))
        .filter(note -> idOf(note).matches(id))
        .findFirst()
        .orElseThrow();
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

    assertThat(send("[\"REQ\",\"a\"," + filters + "]")).isEqualTo(outcome);
    assertThat(send("[\"COUNT\",\"b\"," + filters + "]")).isEqualTo(outcome);
  }

  @ParameterizedTest
  @ValueSource(strings = {"filters: 9", "filter_values: 9", "filter_limit: 9", "default_limit: 9"})
  void eachCapOnFiltersRefusesAQueryThatItCannotRead(String cap) {
    cap(cap);

    assertThat(send("[\"REQ\",\"a\",{\"limit\":1,\"limit\":500}]")).isEqualTo("invalid");
    assertThat(send("[\"REQ\",5,{}]")).isEqualTo("invalid");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "min_pow: 1",
        "future_skew: 1h",
        "past_skew: 1h",
        "event_tags: 9",
        "content_length: 99"
      })
  void eachCapOnEventsRefusesAnEventThatItCannotRead(String cap) {
    cap(cap);
    String unreadable =
        mined("0.*").replace("\"tags\":[]", "\"tags\":5").replace("created_at", "x");

    assertThat(reason(decide(client, unreadable)))
        .isEqualTo("invalid: an event's tags are an array of arrays");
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
  void aLimitIsLoweredAndAllElseKeepsItsBytes(String sent, String forwarded) {
    cap("filter_limit: 100");
    byte[] req = ("[\"REQ\",\"é\"," + sent + "]").getBytes(UTF_8);
    FilterLimitCap cap = policy().caps().find(FilterLimitCap.class, client).orElseThrow();

    assertThat(
            cap.rewrite(
                    (ClientMessage.WithFilters) ClientMessage.parse(req), RelayQueryLimits.UNKNOWN)
                .orElse(req))
        .asString(UTF_8)
        .isEqualTo("[\"REQ\",\"é\"," + forwarded + "]");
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
  void timestampsAreCappedToTheSecondButAGiftWrapMayBeOld() {
    cap("future_skew: 15min, past_skew: 1hour");

    assertThat(Stream.of(900, 901, -3600, -3601).map(ahead -> publish(1, ofSeconds(ahead), 0, "")))
        .containsExactly("ok", "invalid", "ok", "invalid");
    assertThat(publish(1059, ofDays(-2), 0, "")).isEqualTo("ok");
    assertThat(publish(1059, ofMinutes(20), 0, "")).isEqualTo("invalid");
    assertThat(send(event(alice, 1059).replaceFirst("created_at\":\\d+", "created_at\":9e12")))
        .isEqualTo("invalid");
  }

  @Test
  void kindsCanBeKeptOut() {
    cap("kinds: 0-9, except_kinds: 4");

    assertThat(Stream.of(1, 4, 10).map(kind -> send(event(alice, kind))))
        .containsExactly("ok", "blocked", "blocked");
  }

  @Test
  void proofOfWorkIsCountedInBits() {
    cap("min_pow: 6");

    assertThat(send(mined("0[23].*"))).isEqualTo("ok");
    assertThat(reason(decide(client, mined("0[4-7].*"))))
        .isEqualTo("pow: difficulty 5 is less than 6");
  }

  @Test
  void aMadeUpIdIsNoWorkAndSpendsNoBudget() {
    configure(
        "caps: { min_pow: 2 }, limits: [{ name: all, type: event, per: route, rate: 5/hour }]", "");
    String mined = mined("[0-3].*");

    assertThat(send(client, 5, i -> mined.replace(idOf(mined), "0".repeat(63) + i)))
        .containsOnlyKeys("invalid");
    assertThat(send(mined)).isEqualTo("ok");
  }

  @Test
  void aConnectionCountsUntilItClosesAndARefusedOneNever() {
    cap("connections: 2, connections_per_ip: 1");
    Promise<Void> closed = Promise.promise();

    assertThat(
            Stream.of("192.0.2.1", "192.0.2.1", "192.0.2.2", "192.0.2.3")
                .map(ip -> connect(from(ip), closed.future())))
        .containsExactly("ok", "blocked", "ok", "blocked");
    closed.complete();
    assertThat(connect(client)).isEqualTo("ok");
  }

  @Test
  void aConnectionFromBeforeTheCapCountsOnceItsLeaseIsRenewed() {
    cap("");
    connect(from("192.0.2.1"), Promise.promise().future());

    cap("connections_per_ip: 1");
    connections.renewLeases();

    assertThat(connect(client)).isEqualTo("blocked");
  }
}
