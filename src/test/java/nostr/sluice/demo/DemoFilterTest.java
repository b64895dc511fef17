package nostr.sluice.demo;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.json.JsonObject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemoFilterTest {
  @ParameterizedTest
  @ValueSource(strings = {"{\"kinds\":1}", "{\"#p\":null}", "{\"since\":\"now\"}"})
  void aFilterThatNoEventCouldBeTestedAgainstIsRejectedAtOnce(String filter) {
    var conditions = new JsonObject(filter);
    assertThatThrownBy(() -> new DemoFilter(conditions))
        .isInstanceOfAny(ClassCastException.class, NullPointerException.class);
  }
}
