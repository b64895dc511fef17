package nostr.sluice.proxy;

import static java.time.Duration.ofDays;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BansTest {
  private static final String ONE_READ =
      "limits: [{name: reads, type: req, per: ip, rate: 1/hour}]";

  @AutoClose static final RedisServer redis = RedisServer.start();
  @AutoClose final TestRelay relay = new TestRelay();
  final String shared =
      "\nredis: { url: '%s', on_failure: closed, timeout: 20s, key_prefix: t%s }"
          .formatted(redis.url(), Hex.random(4));

  private String config(String bans, String... route) {
    return TestSluice.config(relay, route) + WITH_TOKEN + "bans: {" + bans + "}";
  }

  /** Sends one bad message after another, and returns the NOTICE that comes with the ban. */
  private static String earnBan(TestSocket client) {
    try (client) {
      client.ask(List.of("bad", "bad", "bad", "bad"));
      String notice = client.next();
      assertThat(client.nextClose()).isEqualTo("1008 banned");
      return notice;
    }
  }

  @Test
  void aBanClosesTheAddressesSocketsAndTurnsItAwayBeforeSluiceConnectsToTheRelay() {
    try (var sluice = TestSluice.start(config("after: 3/min, duration: 10min", ONE_READ));
        TestSocket flooder = sluice.connectFrom("192.0.2.1");
        TestSocket idle = sluice.connectFrom("192.0.2.1");
        TestSocket neighbour = sluice.connectFrom("192.0.2.2")) {
      assertThat(outcomes(flooder.ask(many(4, i -> req("s" + i)))))
          .isEqualTo(Map.of("ok", 1, "rate-limited", 3));
      assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);

      flooder.ask(req("one too many"));
      assertThat(idle.next())
          .startsWith("[\"NOTICE\",\"blocked: this address is banned; retry in ");
      assertThat(idle.nextClose()).isEqualTo("1008 banned");
      try (TestSocket again = sluice.openSocket().upgrade("/again", "X-Forwarded-For: 192.0.2.1")) {
        assertThat(again.head().status()).isEqualTo(429);
        assertThat(Integer.parseInt(again.head().header("Retry-After"))).isBetween(500, 600);
      }
      assertThat(relay.requests()).noneMatch(request -> request.target().equals("/again"));
      assertThat(neighbour.ask(req("a"))).isEqualTo(eose("a"));
    }
  }

  @Test
  void aBanReachesTheOtherReplicasAndThoseThatStartLater() {
    String config = config("after: 3/min") + shared;
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config);
        TestSocket elsewhere = two.connectFrom("2001:db8::2")) {
      earnBan(one.connectFrom("2001:db8::1"));
      assertThat(outcome(elsewhere.next())).isEqualTo("blocked");
      assertThat(two.statusFrom("2001:db8::3")).isEqualTo(429);
    }
    try (var later = TestSluice.start(config)) {
      assertThat(later.statusFrom("2001:db8::1")).isEqualTo(429);
    }
    assertThat(redis.command("KEYS", "*"))
        .allMatch(key -> redis.command("PTTL", key.toString()).toLong() != -1);
  }

  @Test
  void aBanFromAnOutageReachesTheOthersAfterIt() {
    String config = config("after: 3/min", "limits: []") + shared;
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config)) {
      redis.stop();
      try {
        earnBan(one.connectFrom("192.0.2.1"));
      } finally {
        redis.restart();
      }
      await().atMost(TestSocket.TIMEOUT).until(() -> two.statusFrom("192.0.2.1") == 429);
    }
  }

  @Test
  void neitherDoesAnOutage() {
    try (var sluice = TestSluice.start(config("after: 3/min", ONE_READ) + shared);
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      redis.stop();
      try {
        assertThat(outcomes(client.ask(many(20, i -> req("s" + i)))))
            .isEqualTo(Map.of("error", 20));
        assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);
      } finally {
        redis.restart();
      }
    }
  }

  @Test
  void anAutomaticBanShowsInTheLogAndTheMetrics() {
    try (var log = new LogCapture();
        var sluice = TestSluice.start(config("after: 3/min"))) {
      earnBan(sluice.connectFrom("192.0.2.1"));
      sluice.api("POST /api/bans?ip=192.0.2.2&duration=1h");

      assertThat(log.lines("Banned "))
          .singleElement()
          .asString()
          .contains("192.0.2.1 until", "bans.after");
      assertThat(sluice.metric("sluice_bans_total", "by=automatic")).isOne();
      assertThat(sluice.metric("sluice_bans_total", "by=operator")).isOne();
      assertThat(sluice.metric("sluice_banned_addresses")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"relay", "proxy"})
  void aForgedAuthIsInvalidAndEarnsABan(String auth) {
    try (var sluice = TestSluice.start(config("after: 3/min", "auth: " + auth));
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      client.send(many(4, i -> forged(NostrMessages.auth(Signer.random(), "c"))));

      await().until(() -> sluice.statusFrom("192.0.2.1") == 429);
      assertThat(sluice.metric("sluice_decisions_total", "type=auth", "outcome=invalid"))
          .isEqualTo(4);
      assertThat(sluice.metric("sluice_decisions_total", "type=auth", "outcome=allowed")).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {48, 128})
  void aBanOutlastsAChangeOfThePrefixAndCanStillBeLifted(int prefix) {
    try (var sluice = TestSluice.start(config("after: 3/min"))) {
      sluice.api("POST /api/bans?ip=2001:db8::1&duration=1h");
      sluice.reload(
          config("after: 3/min").replace("[127.0.0.1]", "[127.0.0.1], ipv6_prefix: " + prefix));

      assertThat(sluice.statusFrom("2001:db8::2")).isEqualTo(429);
      assertThat(sluice.statusFrom("2001:db8:0:1::2")).isEqualTo(101);
      assertThat(sluice.api("GET /api/budget?ip=2001:db8::2").getJsonObject("ban")).isNotNull();
      assertThat(sluice.api("DELETE /api/bans?ip=2001:db8::2").getBoolean("lifted")).isTrue();
      assertThat(sluice.statusFrom("2001:db8::2")).isEqualTo(101);
    }
  }

  @Test
  void anAutomaticBanFromAnOutageDoesNotShortenAnOperators() {
    String config = config("after: 3/min", "limits: []") + shared;
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config)) {
      redis.stop();
      String until;
      try {
        until = one.api("POST /api/bans?ip=192.0.2.1&duration=30day").getString("until");
        earnBan(two.connectFrom("192.0.2.1"));
        two.api("POST /api/bans?ip=192.0.2.2&duration=1min");
      } finally {
        redis.restart();
      }

      await().atMost(TestSocket.TIMEOUT).until(() -> one.statusFrom("192.0.2.2") == 429);
      for (TestSluice replica : List.of(one, two)) {
        await()
            .until(
                () ->
                    replica
                        .api("GET /api/budget?ip=192.0.2.1")
                        .getJsonObject("ban")
                        .getString("until")
                        .equals(until));
      }
    }
  }

  @Test
  void eventsThatAreHeldWhenTheBanComesAreAnswered() {
    String held =
        "limits: [{name: r, type: event, per: ip, rate: 1/hour, action: delay, max_delay: 1day}]";
    try (var sluice = TestSluice.start(config("after: 3/min", held));
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      client.send(many(3, i -> note(Signer.random()))).next();
      sluice.api("POST /api/bans?ip=192.0.2.1&duration=1h");

      assertThat(client.next(2))
          .allMatch(
              answer -> answer.startsWith("[\"OK\"") && answer.contains("this address is banned"));
      assertThat(client.next()).startsWith("[\"NOTICE\"");
      assertThat(client.nextClose()).isEqualTo("1008 banned");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAuthorsFloodEarnsABanAndReplaysOfItDoNot(boolean withRedis) {
    Signer alice = Signer.random();
    String rule = "limits: [{name: r, type: event, per: author, rate: 1/hour}]";
    String admitted = note(alice);
    try (var sluice = TestSluice.start(config("after: 3/min", rule) + (withRedis ? shared : ""));
        TestSocket author = sluice.connectFrom("192.0.2.1");
        TestSocket mirror = sluice.connectFrom("192.0.2.2")) {
      author.ask(admitted);
      assertThat(outcomes(mirror.ask(many(10, i -> admitted)))).containsEntry("rate-limited", 9);
      assertThat(
              outcomes(
                  mirror.ask(
                      many(
                          10,
                          i ->
                              event(
                                  alice.sign(1, Instant.ofEpochSecond(1 + i), List.of(), "old"))))))
          .containsOnlyKeys("rate-limited");
      author.send(many(4, i -> note(alice)));

      await().until(() -> sluice.statusFrom("192.0.2.1") == 429);
      assertThat(sluice.statusFrom("192.0.2.2")).isEqualTo(101);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRedisThatHasLostItsDataGetsTheBansAgainAndANewerReplicaLiftsThem(boolean byRestart) {
    String config = config("after: 3/min") + shared;
    try (var older = TestSluice.start(config)) {
      redis.command("FLUSHALL");
      older.api("POST /api/bans?ip=192.0.2.1&duration=30day");
      await().until(() -> redis.command("KEYS", "*journal*").size() > 0);
      if (byRestart) {
        redis.restart();
      } else {
        redis.command("FLUSHALL");
      }

      try (var newer = TestSluice.start(config)) {
        await().atMost(TestSocket.TIMEOUT).until(() -> newer.statusFrom("192.0.2.1") == 429);
        assertThat(newer.api("DELETE /api/bans?ip=192.0.2.1").getBoolean("lifted")).isTrue();
        await().until(() -> older.statusFrom("192.0.2.1") == 101);
      }
    }
  }

  @Test
  void aReplicaThatHasNotHeardOfABanStillLiftsIt() {
    String config = config("after: 3/min") + shared;
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config)) {
      redis.stop();
      try {
        Instant made =
            one.api("POST /api/bans?ip=192.0.2.1&duration=30day")
                .getInstant("until")
                .minus(ofDays(30));
        await().until(() -> Instant.now().isAfter(made.plusMillis(1)));
        two.api("DELETE /api/bans?ip=192.0.2.1");
      } finally {
        redis.restart();
      }

      await().atMost(TestSocket.TIMEOUT).until(() -> one.statusFrom("192.0.2.1") == 101);
    }
  }
}
