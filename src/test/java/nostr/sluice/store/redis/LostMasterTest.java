package nostr.sluice.store.redis;

import static java.util.Collections.nCopies;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.ChargeResult.UNAVAILABLE;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.once;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static nostr.sluice.limit.LimitFixtures.withSpare;
import static nostr.sluice.limit.OnFailure.CLOSED;
import static nostr.sluice.limit.OnFailure.LOCAL;
import static nostr.sluice.limit.OnFailure.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.type;

import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.FallbackStore;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.Signer;
import nostr.sluice.store.EachAlgorithm;
import nostr.sluice.store.memory.MemoryStore;
import nostr.sluice.store.redis.topology.SlotMap;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.RedisCluster;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One master of three is dead. That is an outage of its own slots, and of no others. */
class LostMasterTest {
  @AutoClose
  private static final RedisCluster CLUSTER =
      RedisCluster.start("--cluster-require-full-coverage", "no");

  /** It holds neither the journal nor the counters that count an event once. */
  private static final RedisServer DEAD =
      CLUSTER.masters().stream()
          .filter(master -> !CLUSTER.holds(master, "journal") && !CLUSTER.holds(master, "events"))
          .findFirst()
          .orElseThrow();

  private static final List<RedisServer> SURVIVORS =
      CLUSTER.masters().stream().filter(master -> !master.equals(DEAD)).toList();

  private static final String LOST = CLUSTER.addressOn(DEAD);
  private static final String LIVE = CLUSTER.addressOn(SURVIVORS.get(0));
  private static final String LOST_SLOTS = "the slots of 127.0.0.1:" + DEAD.port();

  private final MemoryStore memory = new MemoryStore(() -> 0, 1 << 20);
  private final List<OnFailure> fallbacks = new CopyOnWriteArrayList<>();

  @AutoClose
  private final BlockingRedisStore store =
      new BlockingRedisStore(RedisTargets.cluster(CLUSTER.urls()));

  @BeforeAll
  static void loseAMaster() {
    DEAD.stop();
  }

  @BeforeEach
  void startEmpty() {
    SURVIVORS.forEach(master -> master.command("FLUSHALL"));
  }

  @Test
  void countersLeasesAndTheJournalOfTheOtherMastersStayInRedis() {
    assertThat(spendAtOnce(9, charge(LIVE, window("5/day"), CLOSED)))
        .filteredOn(GRANTED::equals)
        .hasSize(5);
    var lease = new Lease("{" + LIVE + "}", "holder", 1, CLOSED);
    assertThat(store.onLoop(redis -> redis.leases().acquire(lease)).await())
        .isEqualTo(LeaseStore.Result.ACQUIRED);
    assertThat(store.onLoop(redis -> redis.journal().appendAndRead(List.of(), 0)).await().entries())
        .isEmpty();

    assertThat(fallbacks).isEmpty();
    assertThat(store.reports).singleElement().asString().startsWith("failed for " + LOST_SLOTS);
  }

  @Test
  void aLiveCounterHoldsThoughTheOtherCounterOfTheRequestFailsOpen() {
    Charge live = charge(LIVE, window("5/day"), OPEN);
    assertThat(spendAtOnce(50, charge(LOST, window("1/day"), OPEN), live))
        .filteredOn(GRANTED::equals)
        .hasSize(5);
    assertThat(fallbacks).hasSize(50).containsOnly(OPEN);
  }

  @Test
  void aLostCounterThatFailsClosedRefusesAndCostsTheLiveOneNothing() {
    Charge live = charge(LIVE, window("5/day"), OPEN);
    assertThat(spendAtOnce(9, live, charge(LOST, window("5/day"), CLOSED)))
        .containsOnly(UNAVAILABLE);
    assertThat(leftInRedis(live)).isEqualTo(5);
  }

  @EachAlgorithm
  void aRefusalInMemoryIsRefundedInRedis(String algorithm) {
    Charge live = charge(LIVE, limit(algorithm, "100/day"), CLOSED);
    assertThat(spendAtOnce(50, live, charge(LOST, limit(algorithm, "5/day"), LOCAL)))
        .filteredOn(GRANTED::equals)
        .hasSize(5);
    assertThat(leftInRedis(live)).isEqualTo(95);
    assertThat(fallbacks).hasSize(50).containsOnly(LOCAL);
  }

  @EachAlgorithm
  void aRefusalInRedisIsRefundedInMemory(String algorithm) {
    Charge lost = charge(LOST, limit(algorithm, "100/day"), LOCAL);
    Charge text = charge("events", limit(algorithm, "5/day"), CLOSED);
    List<ChargeRequest> events =
        IntStream.range(0, 50).mapToObj(id -> ChargeRequest.of(once("" + id, text), lost)).toList();
    assertThat(spendAtOnce(events)).filteredOn(GRANTED::equals).hasSize(5);
    assertThat(memory.balance(lost.limit(), lost.key(), null).result().left()).isEqualTo(95);
  }

  @Test
  void aReplayIsKnownWhicheverSideHasItsMarker() {
    for (List<String> tags : List.of(List.of(LOST, LIVE), List.of(LIVE, LOST))) {
      Charge charge = withSpare(charge(tags.get(1), window("1/day"), LOCAL));
      List<ChargeRequest> event = List.of(withReplayMarker(tags.get(0), "1", charge));
      assertThat(spendAtOnce(event)).as("new").containsExactly(GRANTED);
      assertThat(spendAtOnce(event)).as("on the replay counter").containsExactly(GRANTED);
      assertThat(spendAtOnce(event))
          .singleElement(type(ChargeResult.Refused.class))
          .matches(refused -> refused.replay() && refused.waits().containsKey(charge.key()));
    }
  }

  @Test
  void aSlotWithoutAMasterIsAnOutageOfItsOwnUntilItGetsOne() {
    RedisServer master = SURVIVORS.get(0);
    Charge unassigned = charge(LIVE, window("5/day"), CLOSED);
    String slot = "" + SlotMap.slot(LIVE);
    master.command("CLUSTER", "DELSLOTS", slot);
    try (var late = new BlockingRedisStore(RedisTargets.cluster(List.of(master.url())))) {
      try {
        assertThat(late.reports).anyMatch(report -> report.contains("for unassigned slots"));
        assertThat(late.spend(ChargeRequest.of(charge("events", window("5/day"), CLOSED))))
            .isEqualTo(GRANTED);
        assertThat(spendAtOnce(1, unassigned)).containsExactly(UNAVAILABLE);
        assertThat(store.reports).as("the slot's last master stays up").hasSize(1);
      } finally {
        master.command("CLUSTER", "ADDSLOTS", slot);
      }
      late.awaitReport("recovered for unassigned slots");
      assertThat(late.spend(ChargeRequest.of(unassigned))).isEqualTo(GRANTED);
    }
  }

  @Test
  void theProxyStaysReadyUnderClosedAndNamesTheMaster() {
    String config =
        "redis: {mode: cluster, url: ['%s'], on_failure: closed, timeout: 20s}"
            .formatted(String.join("', '", CLUSTER.urls()));
    String rule = "limits: [{name: notes, type: event, per: ip, rate: 5/day}]";
    try (var log = new LogCapture();
        var relay = new TestRelay()) {
      try (var sluice = TestSluice.start(TestSluice.config(relay, rule) + config);
          TestSocket live = sluice.openSocket().upgrade("/", "X-Forwarded-For: " + LIVE);
          TestSocket lost = sluice.openSocket().upgrade("/", "X-Forwarded-For: " + LOST)) {
        Signer author = Signer.random();
        live.ask(NostrMessages.many(8, i -> NostrMessages.note(author)));
        assertThat(lost.ask(NostrMessages.note(author))).contains("rate limiter unavailable");
        assertThat(relay.received()).hasSize(5);

        assertThat(sluice.admin("/readyz")).startsWith("200");
        assertThat(sluice.metric("sluice_store_up")).isZero();
        assertThat(sluice.admin("/api/status"))
            .containsIgnoringWhitespaces("\"partial_outages\": [\"" + LOST_SLOTS + "\"]");
      }
      assertThat(log.lines("Redis"))
          .singleElement()
          .asString()
          .contains("Redis is down for " + LOST_SLOTS, "connection refused");
    }
  }

  private static Charge charge(String subject, Limit limit, OnFailure onFailure) {
    return new Charge(limit, limit.algorithm() + ":{" + subject + "}", 1, onFailure);
  }

  private List<ChargeResult> spendAtOnce(int times, Charge... charges) {
    return spendAtOnce(nCopies(times, ChargeRequest.of(charges)));
  }

  private List<ChargeResult> spendAtOnce(List<ChargeRequest> requests) {
    return store
        .onLoop(
            redis -> {
              var withFallback = new FallbackStore(redis, memory, fallbacks::add);
              return Future.all(requests.stream().map(withFallback::spend).toList());
            })
        .await()
        .list();
  }

  private long leftInRedis(Charge charge) {
    return store.onLoop(redis -> redis.balance(charge.limit(), charge.key(), null)).await().left();
  }
}
