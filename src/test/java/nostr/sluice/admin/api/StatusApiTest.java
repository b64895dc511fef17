package nostr.sluice.admin.api;

import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StatusApiTest {
  @AutoClose private final TestRelay relay = new TestRelay();

  private final String config =
      TestSluice.config(
              relay,
              """
              name: main
              limits:
                - { name: notes, type: event, per: author, rate: 2/hour }
                - { name: reads, type: req, per: connection, rate: 1/hour }
                - { name: trial, type: req, per: subnet, rate: 3/hour, action: shadow }""")
          + WITH_TOKEN;

  @AutoClose private final TestSluice sluice = TestSluice.start(config);

  @Test
  void theMostLimitedAreTheSubjectsOfTheRulesThatRefused() {
    var author = Signer.random();
    try (TestSocket writer = sluice.connectFrom("2001:db8::1");
        TestSocket reader = sluice.connectFrom("192.0.2.7")) {
      writer.ask(many(9, i -> note(author)));
      reader.ask(many(5, i -> req("sub" + i)));
    }

    ApiResponse answer = ApiResponse.to(sluice, "GET /api/limited");
    assertThat(answer.list("limited"))
        .map(StatusApiTest::summary)
        .containsExactly(
            "author " + author.pubkey() + " 7 notes from 2001:db8::/64",
            "ip 192.0.2.7 4 reads from 192.0.2.7");
    assertThat(answer.list("shadow"))
        .map(StatusApiTest::summary)
        .containsExactly("subnet 192.0.2.0/24 2 trial from 192.0.2.7");
    assertThat(ApiResponse.to(sluice, "GET /api/limited?limit=1").list("limited")).hasSize(1);
  }

  @Test
  void forgeriesInAnAuthorsNameAreTracedToTheirSender() {
    var victim = Signer.random();
    try (TestSocket own = sluice.connectFrom("192.0.2.1");
        TestSocket forger = sluice.connectFrom("198.51.100.66")) {
      own.ask(many(2, i -> note(victim)));
      forger.ask(many(20, i -> forged(note(victim))));
      own.ask(note(victim));
    }

    assertThat(ApiResponse.to(sluice, "GET /api/limited").list("limited"))
        .map(subject -> subject.getString("from"))
        .containsExactly("198.51.100.66");
  }

  @Test
  void theStatusHasEachRuleInWordsWithItsHitsAndTheRelaysState() {
    try (TestSocket reader = sluice.connectFrom("192.0.2.7")) {
      reader.ask(many(5, i -> req("sub" + i)));

      assertThat(route().getJsonObject("totals").getMap())
          .containsEntry("limited", 4)
          .containsEntry("connections", 1);
      await()
          .until(
              () ->
                  ApiResponse.to(sluice, "GET /api/status").list("history").stream()
                      .anyMatch(point -> point.getDouble("limited") > 0));
    }
    JsonObject reads = route().getJsonArray("rules").getJsonObject(1);
    assertThat(reads.getString("words"))
        .startsWith("REQs, per connection: a burst of 1, then 1/hour");
    assertThat(reads.getJsonObject("hits").getMap())
        .containsEntry("allowed", 1)
        .containsEntry("limited", 4);
    await()
        .until(
            () ->
                JsonObject.of("up", true, "failed_check", null)
                    .equals(route().getJsonObject("relay")));
    assertThat(ApiResponse.to(sluice, "GET /api/status").json().encode())
        .doesNotContain(RunningSluice.TOKEN);
  }

  @Test
  void aReloadSaysWhatIsWrongWithTheFile() {
    sluice.reload(config.replace("2/hour", "2"));

    assertThat(ApiResponse.to(sluice, "POST /api/reload").error())
        .startsWith("422 kept the old config")
        .contains("\"2\" has no period");
    assertThat(ApiResponse.to(sluice, "GET /api/status").json().getBoolean("last_reload_ok"))
        .isFalse();
  }

  @Test
  void aBadRequestIsToldWhatIsWrong() {
    assertThat(ApiResponse.to(sluice, "GET /api/limits").error())
        .startsWith("404")
        .contains("/api/limited");
    assertThat(ApiResponse.to(sluice, "GET /api/reload").error())
        .isEqualTo("405 this path takes POST");
    assertThat(ApiResponse.to(sluice, "GET /api/limited?top=3").error())
        .isEqualTo("400 unknown parameter; this takes limit");
    assertThat(ApiResponse.to(sluice, "GET /api/limited?limit=0").error())
        .isEqualTo("400 limit must be a number from 1 up");
    assertThat(ApiResponse.to(sluice, "GET /api/limited?limit=1&limit=2").error())
        .isEqualTo("400 a parameter is given twice");
    assertThat(ApiResponse.to(sluice, "GET /api/limited?limit=%zz").error())
        .isEqualTo("400 the query has a broken percent escape");
    assertThat(List.of("[]", "{", "null", "7", "ip=192.0.2.1"))
        .map(body -> ApiResponse.to(sluice, "POST /api/reload", body).error())
        .containsOnly("400 the body is not a JSON object");
    assertThat(ApiResponse.to(sluice, "POST /api/reload", " ".repeat(5000)).status())
        .isEqualTo(413);
  }

  private JsonObject route() {
    return ApiResponse.to(sluice, "GET /api/status").list("routes").get(0);
  }

  private static String summary(JsonObject subject) {
    return "%s %s %d %s from %s"
        .formatted(
            subject.getString("type"),
            subject.getString("subject"),
            subject.getLong("refusals"),
            subject.getJsonArray("rules").getJsonObject(0).getString("name"),
            subject.getString("from"));
  }
}
