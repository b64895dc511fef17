package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Hex;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectionCapsTest {
  @AutoClose static final RedisServer redis = RedisServer.start();
  @AutoClose final TestRelay relay = new TestRelay();

  private String config(String caps) {
    return TestSluice.config(relay, "limits: []", "caps: {" + caps + "}");
  }

  private static String shared(String policy) {
    return "redis: { url: '%s', on_failure: %s, timeout: 20s, key_prefix: t%s }"
        .formatted(redis.url(), policy, Hex.random(4));
  }

  private static int status(RunningSluice sluice, String address) {
    return sluice.handshakeStatus("/", "X-Forwarded-For: " + address);
  }

  @Test
  void aReplicaTakesSoManyAndCountsThoseFromBeforeAReload() {
    try (var sluice = TestSluice.start(config(""));
        TestSocket first = sluice.connect()) {
      sluice.reload(config("connections: 2"));
      TestSocket second = sluice.connectFrom("192.0.2.2");
      assertThat(status(sluice, "192.0.2.3")).isEqualTo(503);
      assertThat(first.ask(req("a"))).isEqualTo(eose("a"));

      second.reset();
      await().until(() -> status(sluice, "192.0.2.3") == 101);
    }
  }

  @Test
  void aHandshakeThatFailsFreesItsPlace() {
    relay.close();
    try (var sluice = TestSluice.start(config("connections: 1, connections_per_ip: 1"))) {
      for (int i = 0; i < 3; i++) {
        await().until(() -> status(sluice, "192.0.2.1") == 502);
      }
    }
  }

  @Test
  void anAddressIsCountedExactlyOverAllReplicas() throws Exception {
    String config = config("connections_per_ip: 5") + shared("closed");
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config)) {
      ExecutorService threads = Executors.newFixedThreadPool(20);
      var clients = new ArrayList<TestSocket>();
      for (var client :
          threads.invokeAll(
              IntStream.range(0, 20)
                  .<Callable<TestSocket>>mapToObj(
                      i ->
                          () ->
                              (i % 2 == 0 ? one : two)
                                  .openSocket()
                                  .upgrade("/", "X-Forwarded-For: 192.0.2.1"))
                  .toList())) {
        clients.add(client.get());
      }
      threads.shutdown();
      assertThat(clients).filteredOn(client -> client.head().status() == 101).hasSize(5);
      assertThat(clients).filteredOn(client -> client.head().status() == 429).hasSize(15);
      assertThat(status(one, "192.0.2.2")).isEqualTo(101);

      clients.forEach(TestSocket::close);
      await().until(() -> redis.command("KEYS", "*connections*").size() == 0);
    }
  }

  @ParameterizedTest
  @CsvSource({"open, 101, 101", "closed, 503, 503", "local, 429, 101"})
  void withoutRedisTheCapFollowsThePolicy(String policy, int sameAddress, int otherAddress) {
    try (var sluice = TestSluice.start(config("connections_per_ip: 1") + shared(policy));
        TestSocket open = sluice.connectFrom("192.0.2.1")) {
      redis.stop();
      try {
        assertThat(status(sluice, "192.0.2.1")).isEqualTo(sameAddress);
        assertThat(status(sluice, "192.0.2.2")).isEqualTo(otherAddress);
        assertThat(open.ask(req("a"))).isEqualTo(eose("a"));
      } finally {
        redis.restart();
      }
    }
  }

  @Test
  void anOpenConnectionRenewsItsLease() {
    try (var sluice = TestSluice.start(config("connections_per_ip: 1") + shared("closed"));
        TestSocket open = sluice.connectFrom("192.0.2.1")) {
      redis.command("FLUSHALL");
      await()
          .atMost(TestSocket.TIMEOUT)
          .until(() -> redis.command("KEYS", "*connections*").size() == 1);
      assertThat(status(sluice, "192.0.2.1")).isEqualTo(429);
      open.reset();
      await().until(() -> redis.command("KEYS", "*connections*").size() == 0);
    }
  }
}
