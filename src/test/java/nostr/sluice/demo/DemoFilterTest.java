package nostr.sluice.demo;

class DemoFilterTest {
  @ParameterizedTest
  @ValueSource(strings = {"{\"kinds\":1}", "{\"#p\":null}", "{\"since\":\"now\"}"})
  void aFilterThatNoEventCouldBeTestedAgainstIsRejectedAtOnce(String filter) {
    var conditions = new JsonObject(filter);
    assertThatThrownBy(() -> new DemoFilter(conditions))
        .isInstanceOfAny(ClassCastException.class, NullPointerException.class);
  }
}
