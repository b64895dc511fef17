package nostr.sluice.app;

import static java.time.Duration.ofDays;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bans in {@code state_dir}, with and without Redis. */
class LastingBansTest {
  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();

  private String config(String stateDir) {
    return TestSluice.config(relay, "limits: []")
        + RunningSluice.WITH_TOKEN
        + "state_dir: "
        + folder.resolve(stateDir)
        + "\n";
  }

  private String config(String stateDir, RedisServer redis) {
    return config(stateDir)
        + "redis: { url: '%s', on_failure: local, timeout: 10s }".formatted(redis.url());
  }

  private static int total(RunningSluice sluice) {
    return sluice.api("GET /api/bans").getInteger("total");
  }

  /** The copy is what a crash at that moment would leave. */
  @Test
  void aBanIsOnDiskBeforeTheApiAnswers() throws IOException {
    JsonArray before;
    try (var sluice = TestSluice.start(config("running"))) {
      sluice.api("POST /api/bans?ip=192.0.2.0/24&duration=forever&reason=scrapers");
      sluice.api("POST /api/bans?phrase=number&duration=1h");
      sluice.api("POST /api/bans?ip=198.51.100.1&duration=1h");
      sluice.api("DELETE /api/bans?ip=198.51.100.1");
      sluice.api("POST /api/bans?duration=1day&pubkey=" + Signer.random().pubkey());
      Files.copy(
          folder.resolve("running/bans"),
          Files.createDirectory(folder.resolve("crashed")).resolve("bans"));
      before = sluice.api("GET /api/bans").getJsonArray("bans");
    }

    try (var sluice = TestSluice.start(config("crashed"));
        TestSocket client = sluice.connectFrom("198.51.100.1")) {
      assertThat(sluice.api("GET /api/bans").getJsonArray("bans")).hasSize(3).isEqualTo(before);
      assertThat(sluice.statusFrom("192.0.2.5")).isEqualTo(403);
      assertThat(outcome(client.ask(note(Signer.random())))).isEqualTo("blocked");
    }
  }

  @Test
  void aDamagedFileIsNamedAndSetAside() throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("state")).resolve("bans"), "sluice bans 1\ncut off");

    try (var log = new LogCapture();
        var sluice = TestSluice.start(config("state"))) {
      sluice.api("POST /api/bans?ip=192.0.2.1&duration=1h");

      String aside = log.lines("state/bans is damaged").get(0).replaceFirst(".* ", "");
      assertThat(folder.resolve("state").resolve(aside)).hasContent("sluice bans 1\ncut off");
      assertThat(sluice.api("GET /api/status").getJsonArray("warnings").encode()).contains(aside);
    }
  }

  @Test
  void aBanThatCannotBeSavedHoldsAndSaysSoUntilItCan() throws IOException {
    try (var sluice = TestSluice.start(config("state"))) {
      Files.delete(folder.resolve("state"));

      assertThatThrownBy(() -> sluice.api("POST /api/bans?ip=192.0.2.1&duration=1h"))
          .hasMessageContaining("in force, but a restart may undo it");
      assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(429);
      assertThat(sluice.api("GET /api/status").getJsonArray("warnings")).hasSize(1);

      Files.createDirectory(folder.resolve("state"));
      await().until(() -> sluice.api("GET /api/status").getJsonArray("warnings").isEmpty());
      assertThat(folder.resolve("state/bans")).exists();
    }
  }

  @Test
  void savedBansRefillAnEmptyRedisButUndoNoLaterUnban() {
    try (RedisServer redis = RedisServer.start()) {
      try (var first = TestSluice.start(config("first", redis))) {
        first.api("POST /api/bans?ip=192.0.2.1&duration=forever");
        first.api("POST /api/bans?phrase=spam&duration=forever");
      }
      redis.command("FLUSHALL");

      try (var second = TestSluice.start(config("second", redis))) {
        assertThat(total(second)).isZero();
        second.api("DELETE /api/bans?ip=192.0.2.1");
        await().until(() -> redis.command("ZCARD", "sluice:v1:{journal}:serial").toInteger() == 1);

        try (var first = TestSluice.start(config("first", redis))) {
          await().until(() -> total(second) == 1);
          assertThat(first.statusFrom("192.0.2.1")).isEqualTo(101);
          assertThat(second.statusFrom("192.0.2.1")).isEqualTo(101);
          assertThat(redis.command("TTL", "sluice:v1:{journal}:serial").toLong())
              .isBetween(ofDays(365).toSeconds(), ofDays(368).toSeconds());
        }
      }
    }
  }
}
