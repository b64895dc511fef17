package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A limit of 5 admits 5, whatever the number of connections, threads and replicas. */
class ConcurrentLimitTest {
  @AutoClose static final RedisServer redis = RedisServer.start();
  @AutoClose final TestRelay relay = new TestRelay();

  private String config(String rule, boolean shared) {
    return TestSluice.config(relay, "limits: [" + rule + "]")
        + (shared
            ? "redis: { url: '%s', on_failure: open, timeout: 20s, key_prefix: t%s }"
                .formatted(redis.url(), Hex.random(4))
            : "");
  }

  @ParameterizedTest
  @CsvSource({
    "ewma, ip, true",
    "sliding_window, ip, true",
    "ewma, author, true",
    "sliding_window, author, true",
    "ewma, ip, false",
    "sliding_window, author, false"
  })
  void ofAThousandEventsAtOnceExactlyFiveReachTheRelay(String algorithm, String per, boolean shared)
      throws Exception {
    String config =
        config(
            "{name: five, type: event, per: %s, rate: 5/hour, algorithm: %s}"
                .formatted(per, algorithm),
            shared);
    Signer alice = Signer.random();
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config)) {
      var ready = new CountDownLatch(50);
      var senders = new ArrayList<Callable<List<String>>>();
      for (int i = 0; i < 50; i++) {
        TestSocket client = (shared && i % 2 == 0 ? two : one).connect();
        List<String> notes = many(20, n -> note(alice));
        senders.add(
            () -> {
              try (client) {
                ready.countDown();
                ready.await();
                return client.ask(notes);
              }
            });
      }
      ExecutorService threads = Executors.newFixedThreadPool(50);
      var answers = new ArrayList<String>();
      for (var sent : threads.invokeAll(senders)) {
        answers.addAll(sent.get());
      }
      threads.shutdown();

      assertThat(relay.received()).hasSize(5);
      assertThat(answers)
          .filteredOn(answer -> answer.matches("\\[\"OK\",\"\\w{64}\",false,\"rate-limited: .*"))
          .hasSize(995);
    }
  }

  @Test
  void aBurstIsPipelinedAndStaysInOrder() {
    List<String> burst = many(3000, i -> i % 3 == 0 ? req("s" + i) : "[\"FREE\"," + i + "]");
    try (var sluice =
            TestSluice.start(config("{name: r, type: req, per: ip, rate: 5000/min}", true));
        TestSocket client = sluice.connect()) {
      redis.hang();
      try {
        client.send(burst.subList(0, 30)).send(Frame.of(Frame.FIN | Frame.PING, ""));
        assertThat(client.nextFrame().opcode())
            .as("all thirty were taken up before Redis answered one")
            .isEqualTo(Frame.PONG);
        assertThat(relay.received()).isEmpty();
      } finally {
        redis.resume();
      }
      client.send(burst.subList(30, burst.size())).next(1000);
      await().untilAsserted(() -> assertThat(relay.received()).isEqualTo(burst));
    }
  }
}
