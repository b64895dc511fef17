package nostr.sluice.store.redis;

import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static nostr.sluice.limit.LimitFixtures.withSpare;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.EachAlgorithm;
import nostr.sluice.store.ReferenceModel;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.spend.RefusalCache;
import nostr.sluice.store.redis.topology.SlotMap;
import nostr.sluice.testing.RedisCluster;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ClusterTest extends RedisContract {
  @AutoClose private static final RedisCluster CLUSTER = RedisCluster.start();

  @BeforeAll
  static void allowOnlyWhatTheManualLists() {
    CLUSTER.masters().forEach(master -> DocumentedAcl.grant(master, DocumentedAcl.forCluster()));
  }

  /** One address is enough to find the rest. */
  @Override
  RedisTarget target() {
    return RedisTargets.cluster(List.of(DocumentedAcl.url(masters().get(0))));
  }

  @Override
  List<RedisServer> masters() {
    return CLUSTER.masters();
  }

  @Test
  void subjectsSpreadOverAllThreeMasters() {
    for (int i = 0; i < 90; i++) {
      spend(chargeRequest("192.0.2." + i, ewma("5/min")));
    }
    assertThat(masters()).allMatch(master -> master.command("DBSIZE").toInteger() >= 20);
  }

  @Test
  void aRequestTakesOneCallForEachSubject() {
    ChargeRequest chargeRequest =
        withReplayMarker(
            "alice",
            "1",
            charge("address", ewma("5/min")),
            withSpare(charge("alice", ewma("5/min"))),
            charge("address", window("5/min")));
    spend(chargeRequest);
    masters().forEach(master -> master.command("CONFIG", "RESETSTAT"));

    spend(chargeRequest);
    Matcher calls =
        Pattern.compile("cmdstat_eval(?:sha)?:calls=(\\d+)")
            .matcher(
                masters().stream()
                    .map(master -> master.command("INFO", "commandstats").toString())
                    .collect(joining()));
    assertThat(calls.results().mapToInt(found -> Integer.parseInt(found.group(1))).sum())
        .isEqualTo(2);
  }

  @EachAlgorithm
  void requestsThatRaceAdmitNoMoreThanTheLimitAndTheRestAreRefunded(String algorithm) {
    Charge roomy = charge("address", limit(algorithm, "100/day"));
    Charge tight = charge("alice", limit(algorithm, "5/day"));
    List<ChargeRequest> chargeRequests = Collections.nCopies(500, ChargeRequest.of(roomy, tight));
    try (var one = BlockingRedisStore.withoutRefusalCache(target(), null);
        var other = BlockingRedisStore.withoutRefusalCache(target(), null)) {
      var answers = List.of(one.spendAtOnce(chargeRequests), other.spendAtOnce(chargeRequests));
      assertThat(answers.stream().flatMap(all -> all.await().stream()))
          .filteredOn(GRANTED::equals)
          .hasSize(5);

      assertThat(one.spendAtOnce(Collections.nCopies(200, ChargeRequest.of(roomy))).await())
          .filteredOn(GRANTED::equals)
          .hasSize(95);
    }
  }

  @EachAlgorithm
  void aRefundLeavesALaterChargeWhole(String algorithm) {
    Charge shared = charge("address", limit(algorithm, "5/min"));
    Charge spent = charge("alice", window("1/hour"));
    ChargeRequest wholeBurst = ChargeRequest.of(charge("address", shared.limit(), 5));
    spend(ChargeRequest.of(spent));
    long later = clock.get() + 20_000;

    // The second request is charged 20 s after the first's first part, and before that is refunded.
    LongSupplier jumping = () -> clock.getAndSet(later);
    try (var racing = BlockingRedisStore.withoutRefusalCache(target(), jumping)) {
      racing
          .spendAtOnce(List.of(ChargeRequest.of(shared, spent), ChargeRequest.of(shared)))
          .await();
    }

    var model = new ReferenceModel();
    model.spend(ChargeRequest.of(shared), later);
    assertThat(spend(wholeBurst)).isEqualTo(model.spend(wholeBurst, later)).isNotEqualTo(GRANTED);
  }

  @Test
  void aRefusalThatRestedOnAChargeSinceRefundedIsSoonForgotten() {
    Charge roomy = charge("address", window("2/hour"));
    ChargeRequest chargeRequest = ChargeRequest.of(roomy, charge("alice", window("1/hour")));
    try (var remembering =
        new BlockingRedisStore(target(), new RefusalCache(clock::get), clock::get)) {
      List<ChargeResult> raced =
          remembering.spendAtOnce(Collections.nCopies(3, chargeRequest)).await();
      assertThat(((ChargeResult.Refused) raced.get(2)).waits()).containsKey(roomy.key());

      clock.addAndGet(1000);
      assertThat(remembering.spend(ChargeRequest.of(roomy))).isEqualTo(GRANTED);
    }
  }

  @Test
  void aSlotMovedUnderLoadLosesNoChargeAndCountsNoneTwice() {
    Charge one = charge("mover", window("1000000/hour"));
    var sent = new AtomicInteger();
    // A new replay marker is a key that is on neither side, for which Redis says TRYAGAIN.
    var withMarkers =
        new BackgroundLoad(
            store, () -> withReplayMarker("mover", "" + sent.incrementAndGet(), one));
    var without = new BackgroundLoad(store, () -> ChargeRequest.of(one));

    CLUSTER.moveSlot(SlotMap.slot(one.key()), without::awaitProgress);
    withMarkers.awaitProgress();
    withMarkers.stop();
    without.stop();

    assertThat(withMarkers.failed).hasValue(0);
    assertThat(without.failed).hasValue(0);
    long left = 1_000_000L - withMarkers.granted.get() - without.granted.get();
    assertThat(spend(ChargeRequest.of(charge("mover", one.limit(), left)))).isEqualTo(GRANTED);
    assertThat(spend(ChargeRequest.of(one))).isNotEqualTo(GRANTED);
  }

  @Test
  void aSlotThatIsStuckOnTheMoveFailsItsOwnCallsAndRefunds() {
    Charge once = charge("address", window("1/hour"));
    Charge stuck = charge("stuck", window("5/hour"));
    RedisTarget target =
        RedisTargets.of(RedisTarget.Mode.CLUSTER, CLUSTER.urls(), null, null, ofMillis(500));
    try (var hasty = new BlockingRedisStore(target)) {
      hasty.spend(ChargeRequest.of(stuck));
      CLUSTER.moveSlot(
          SlotMap.slot(stuck.key()),
          () ->
              assertThatThrownBy(() -> hasty.spend(withReplayMarker("stuck", "1", once, stuck)))
                  .hasMessageContaining("TRYAGAIN"));
      assertThat(hasty.spend(withReplayMarker("stuck", "1", once, stuck))).isEqualTo(GRANTED);
      assertThat(hasty.reports).isEmpty();
    }
  }

  @Test
  void requestsOfOneTurnDoNotHoldEachOtherUpWhileTheirSlotMoves() {
    Charge old = charge("pair", window("5/hour"));
    List<ChargeRequest> chargeRequests =
        List.of(ChargeRequest.of(old), chargeRequest("pair", ewma("5/hour")));
    spend(ChargeRequest.of(old));
    // At first one key is on the old master and the other on none, so no call can take both.
    CLUSTER.moveSlot(
        SlotMap.slot(old.key()),
        () ->
            assertThat(store.spendAtOnce(chargeRequests).await())
                .containsExactly(GRANTED, GRANTED));
  }

  @Test
  void standaloneModeOnAClusterSaysWhatRedisSaid() {
    for (String url : CLUSTER.urls()) {
      try (var mistaken = new BlockingRedisStore(RedisTargets.standalone(url))) {
        mistaken.awaitReport("set redis.mode to cluster");
        assertThat(mistaken.isUp()).isFalse();
      }
    }
  }
}
