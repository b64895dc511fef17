package nostr.sluice.store.redis;

import static java.time.Duration.ofHours;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.store.EachAlgorithm;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RedisShardProxy;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A key that holds what Sluice did not write fails its own calls, is named, and is no outage. */
class BadKeyTest {
  private static final long NOW = 1_800_000_000_000L;

  @AutoClose private static final RedisServer REDIS = RedisServer.start();
  @AutoClose private static final RedisShardProxy SHARDS = new RedisShardProxy(REDIS);
  @AutoClose private BlockingRedisStore store;

  @BeforeEach
  void startEmpty() {
    REDIS.command("FLUSHALL");
    DocumentedAcl.grant(REDIS);
    store = open(REDIS.url(), () -> NOW);
  }

  @ParameterizedTest
  @CsvSource({
    "ewma,           LPUSH KEY x",
    "ewma,           SET KEY short",
    "ewma,           SET KEY sixteen-letters!",
    "ewma,           SET KEY a-text-of-more-than-sixteen-letters",
    "ewma,           'EVAL redis.call(\"SET\",KEYS[1],struct.pack(\"<dd\",0/0,1)) 1 KEY'",
    "ewma,           'EVAL redis.call(\"SET\",KEYS[1],struct.pack(\"<dd\",1,1e300)) 1 KEY'",
    "sliding_window, SET KEY x",
    "sliding_window, ZADD KEY 1 word",
    "sliding_window, ZADD KEY 1 1e300",
    "sliding_window, ZADD KEY inf 1800000000000",
    "sliding_window, ZADD KEY 1 word 2 1800000000000",
    "sliding_window, ZADD KEY 1 1 2 2 3 3 20 word 21 1800000000000"
  })
  void aBadCounterFailsOnlyItsOwnRequestWhichIsChargedNothing(String algorithm, String damage) {
    Charge bad = charge("bad", limit(algorithm, "9/hour"));
    Charge good = charge("good", window("9/hour"));
    String key = write(damage, bad.key());
    List<ChargeRequest> chargeRequests =
        List.of(
            ChargeRequest.of(good),
            withReplayMarker("good", "1", good, bad),
            ChargeRequest.of(good));

    try (var sharded = open(SHARDS.url(), () -> NOW)) {
      for (BlockingRedisStore each : List.of(store, sharded)) {
        assertThat(outcomes(each, chargeRequests)).containsExactly("granted", "failed", "granted");
        assertThat(each.reports).containsExactly("bad key: " + key);
      }
    }
    assertThat(left(good)).isEqualTo(5);
    assertThat(REDIS.command("EXISTS", "sluice:v1:seen:{good}:1").toInteger()).isZero();

    assertThatThrownBy(() -> left(bad)).hasMessageContaining(key);
    ask(redis -> redis.reset(List.of(bad.key())));
    assertThat(store.spend(ChargeRequest.of(bad))).isEqualTo(GRANTED);
    assertThat(store.reports).containsOnly("bad key: " + key);
  }

  @Test
  void aRequestThatAnotherCounterRefusesIsStillRefused() {
    Charge bad = charge("bad", window("9/hour"));
    Charge spent = charge("spent", window("1/hour"));
    store.spend(ChargeRequest.of(spent));
    write("SET KEY x", bad.key());

    try (var sharded = open(SHARDS.url(), () -> NOW)) {
      for (BlockingRedisStore each : List.of(store, sharded)) {
        assertThat(
                outcomes(each, List.of(ChargeRequest.of(bad, spent), ChargeRequest.of(spent, bad))))
            .containsExactly("refused", "refused");
      }
    }
  }

  @EachAlgorithm
  void aCounterThatGoesBadBeforeItsRefundDoesNotKeepTheOthersCharged(String algorithm) {
    Charge bad = charge("address", limit(algorithm, "9/hour"));
    Charge good = new Charge(window("9/hour"), "other:{address}", 1, OnFailure.LOCAL);
    Charge spent = charge("spent", window("1/hour"));
    store.spend(ChargeRequest.of(spent));

    // The clock is read before each part of the request, and the second part is refused.
    var parts = new AtomicInteger();
    LongSupplier damaging =
        () -> {
          if (parts.incrementAndGet() == 2) {
            CompletableFuture.runAsync(() -> replaceWithAList(bad.key())).join();
          }
          return NOW;
        };
    try (var sharded = open(SHARDS.url(), damaging)) {
      assertThat(sharded.spend(ChargeRequest.of(bad, good, spent)))
          .isInstanceOf(ChargeResult.Refused.class);
      assertThat(sharded.reports).containsExactly("bad key: sluice:v1:" + bad.key());
    }
    assertThat(left(good)).isEqualTo(9);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SET KEY x", "ZADD KEY inf for-ever"})
  void aBadSetOfLeasesFailsOnlyItsOwnLeases(String damage) {
    Function<String, LeaseStore.Result> hold =
        set -> ask(redis -> redis.leases().acquire(new Lease(set, "holder", 1, OnFailure.OPEN)));
    String key = write(damage, "café 1:{bad}");

    assertThatThrownBy(() -> hold.apply("café 1:{bad}")).hasMessageContaining(key);
    assertThat(hold.apply("{good}")).isEqualTo(LeaseStore.Result.ACQUIRED);
    assertThat(store.reports).containsExactly("bad key: " + key);
  }

  @ParameterizedTest
  @CsvSource({
    "serial, SET KEY x",
    "expiry, SET KEY x",
    "serial, ZADD KEY inf x",
    "expiry, ZADD KEY 1e300 x",
    "expiry, ZADD KEY 1900000000000.5 x"
  })
  void aBadJournalIsNotWrittenToAndWorksOnceItsKeyIsDeleted(String part, String damage) {
    var posts = List.of(new ReplicaJournal.Post("topic notice", ofHours(1)));
    String key = write(damage, "{journal}:" + part);

    assertThatThrownBy(() -> ask(redis -> redis.journal().appendAndRead(posts, 0)))
        .hasMessageContaining(key);
    assertThat(REDIS.command("DBSIZE").toInteger()).isEqualTo(1);
    assertThat(store.reports).containsExactly("bad key: " + key);

    REDIS.command("DEL", key);
    List<ReplicaJournal.Entry> entries =
        ask(redis -> redis.journal().appendAndRead(posts, 0)).entries();
    assertThat(entries).map(ReplicaJournal.Entry::text).containsExactly("topic notice");
  }

  @Test
  void anotherErrorInAScriptIsStillAnOutage() {
    DocumentedAcl.grant(REDIS, "-zrange");
    assertThatThrownBy(() -> store.spend(ChargeRequest.of(charge("good", window("9/hour")))))
        .message()
        .containsAnyOf("NOPERM", "can't run this command", "ACL failure in script");
    assertThat(store.reports).first().asString().startsWith("failed: ");
  }

  private static BlockingRedisStore open(String url, LongSupplier clock) {
    return BlockingRedisStore.withoutRefusalCache(
        RedisTargets.standalone(DocumentedAcl.url(url)), clock);
  }

  /** Returns the whole key. */
  private static String write(String command, String name) {
    String key = "sluice:v1:" + name;
    REDIS.command(
        Stream.of(command.split(" ")).map(w -> w.equals("KEY") ? key : w).toArray(String[]::new));
    return key;
  }

  private static void replaceWithAList(String name) {
    write("DEL KEY", name);
    write("LPUSH KEY x", name);
  }

  /** Sends the requests in one turn of the event loop. */
  private static List<String> outcomes(
      BlockingRedisStore store, List<ChargeRequest> chargeRequests) {
    Function<Future<ChargeResult>, Future<String>> word =
        answer -> answer.map(it -> it.equals(GRANTED) ? "granted" : "refused").otherwise("failed");
    return store
        .onLoop(redis -> Future.all(chargeRequests.stream().map(redis::spend).map(word).toList()))
        .await()
        .list();
  }

  private long left(Charge charge) {
    return ask(redis -> redis.balance(charge.limit(), charge.key(), null)).left();
  }

  private <T> T ask(Function<RedisStore, Future<T>> question) {
    return store.onLoop(question).await();
  }
}
