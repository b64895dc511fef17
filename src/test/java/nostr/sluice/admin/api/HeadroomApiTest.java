package nostr.sluice.admin.api;

import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HeadroomApiTest {
  @AutoClose private final TestRelay relay = new TestRelay();

  private final String config =
      TestSluice.config(
              relay,
              """
              limits:
                - { name: reads, type: req, per: ip, rate: 4/day, algorithm: sliding_window }
                - { name: each, type: req, per: connection, rate: 100/day }
                - { name: notes, type: event, per: ip, rate: 1/day }""")
          + WITH_TOKEN;

  @Test
  void theStatusHasEachRulesHeadroomUntilAReloadChangesTheRule() {
    try (TestSluice sluice = TestSluice.start(config)) {
      read(sluice, 6);

      JsonObject reads = headroom(sluice, 0);
      assertThat(reads.remove("since")).asString().endsWith("Z");
      assertThat(reads)
          .isEqualTo(
              new JsonObject(
                  """
                  {"subjects": 1, "sampled": 1.0, "highest": 1.5,
                   "buckets": [
                     {"up_to": 0.1, "subjects": 0}, {"up_to": 0.25, "subjects": 0},
                     {"up_to": 0.5, "subjects": 0}, {"up_to": 1.0, "subjects": 0},
                     {"up_to": 2.0, "subjects": 1}, {"up_to": 4.0, "subjects": 0},
                     {"up_to": null, "subjects": 0}],
                   "suggestion": {"rate": "6/day", "burst": null},
                   "enough_subjects": false, "held_back": false, "other_replicas_may_add": false}"""));
      assertThat(headroom(sluice, 2)).isNull();

      assertThat(sluice.reload(config.replace("4/day", "6/day"))).isTrue();
      read(sluice, 1);

      assertThat(headroom(sluice, 0).getJsonObject("suggestion").getString("rate"))
          .isEqualTo("1/day");
      assertThat(headroom(sluice, 1).getLong("subjects")).isEqualTo(2);
    }
  }

  @Test
  void cachedRefusalsAndThoseOfARedisOutageCountToo() {
    try (RedisServer redis = RedisServer.start();
        TestSluice sluice =
            TestSluice.start(
                config + "\nredis: { url: '%s', on_failure: closed }".formatted(redis.url()))) {
      read(sluice, 6);
      read(sluice, 6);
      redis.stop();
      read(sluice, 6);

      assertThat(headroom(sluice, 0).getJsonObject("suggestion").getString("rate"))
          .isEqualTo("18/day");
      assertThat(headroom(sluice, 0).getBoolean("other_replicas_may_add")).isTrue();
      assertThat(headroom(sluice, 1).getBoolean("other_replicas_may_add")).isFalse();
    }
  }

  private static void read(TestSluice sluice, int count) {
    try (TestSocket reader = sluice.connectFrom("192.0.2.7")) {
      reader.ask(many(count, i -> req("sub" + i)));
    }
  }

  private static JsonObject headroom(TestSluice sluice, int rule) {
    JsonObject route = ApiResponse.to(sluice, "GET /api/status").list("routes").get(0);
    return route.getJsonArray("rules").getJsonObject(rule).getJsonObject("headroom");
  }
}
