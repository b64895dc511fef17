package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryShapeTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ["REQ","id",{"limit":1,"kinds":[1],"#t":["a","b"]}]         | REQ {#t: 2, kinds: 1, limit}
          ["REQ","id",{"ids":["a"]},{"ids":["b"]},{}]                 | REQ 2 x {ids: 1} {}
          ["REQ","id",{"search":"secret","secret":[[1,2],{"a":1}]}]   | REQ {other: 2, search}
          ["REQ","id",{"since":1},{"until":1},{},{"limit":1},{"#e":[]}] | REQ {since} {until} {} and 2 more
          ["REQ",[{"ids":[]}],7,{"#secret":{"kinds":[1]}}]            | REQ {other}
          """)
  void aShapeHasFieldsAndLengthsButNoneOfTheClientsText(String message, String shape) {
    assertThat(QueryShape.of(Verb.REQ, message.getBytes(UTF_8))).isEqualTo(shape);
  }
}
