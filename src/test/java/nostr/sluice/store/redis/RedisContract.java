package nostr.sluice.store.redis;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.testing.NostrMessages.many;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Lease;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.limit.Store;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.store.EachAlgorithm;
import nostr.sluice.store.StoreContract;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.spend.RefusalCache;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The store contract, and what else holds for any arrangement of Redis servers. */
abstract class RedisContract extends StoreContract {
  @AutoClose BlockingRedisStore store;

  abstract RedisTarget target();

  abstract List<RedisServer> masters();

  @BeforeEach
  void startEmpty() {
    masters().forEach(master -> master.command("FLUSHALL"));
    store = BlockingRedisStore.withoutRefusalCache(target(), clock::get);
  }

  @AfterEach
  void sawNoOutage() {
    assertThat(store.reports).isEmpty();
  }

  @Override
  protected <T> T ask(Function<Store, Future<T>> question) {
    return store.onLoop((RedisStore redis) -> question.apply(redis)).await();
  }

  @Override
  protected void assertEverythingExpiresWithin(Duration time) {
    var lives = new ArrayList<Long>();
    for (RedisServer master : masters()) {
      for (Response key : master.command("KEYS", "*")) {
        assertThat(key.toString()).startsWith("sluice:v1:");
        lives.add(master.command("PTTL", key.toString()).toLong());
      }
    }
    assertThat(lives).isNotEmpty().allMatch(life -> life > 0 && life <= time.toMillis());
  }

  @EachAlgorithm
  void replicasShareOneExactCountOnTheClockOfRedis(String algorithm) {
    List<ChargeRequest> chargeRequests =
        Collections.nCopies(500, chargeRequest("alice", limit(algorithm, "5/day")));
    try (var one = new BlockingRedisStore(target());
        var other = new BlockingRedisStore(target())) {
      var answers = List.of(one.spendAtOnce(chargeRequests), other.spendAtOnce(chargeRequests));
      assertThat(answers.stream().flatMap(all -> all.await().stream()))
          .hasSize(1000)
          .filteredOn(GRANTED::equals)
          .hasSize(5);
    }
  }

  @Test
  void aLostScriptIsLoadedAgainAndNothingCountsTwice() {
    ChargeRequest chargeRequest = chargeRequest("alice", window("30/min"));
    spend(chargeRequest);
    masters().forEach(master -> master.command("SCRIPT", "FLUSH"));

    List<ChargeResult> decisions =
        store.spendAtOnce(Collections.nCopies(50, chargeRequest)).await();
    assertThat(decisions.subList(0, 29)).containsOnly(GRANTED);
    assertThat(decisions.subList(29, 50)).doesNotContain(GRANTED);
  }

  @Test
  void aResetReachesEveryKindOfOneAddressAndEndsItsKnownRefusals(@TempDir Path folder)
      throws Exception {
    String yaml =
        "routes: [{name: r, upstream: 'ws://relay',"
            + " limits: [{name: a, type: event, per: [ip, kind], rate: 1/hour}]}]";
    Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml);
    Policy policy = new ConfigLoader(file, Map.of(), Map.of()).load().routes().get(0).policy();
    List<ChargeRequest> chargeRequests =
        Stream.of("{192.0.2.1}:0", "{192.0.2.1}:256", "{192.0.2.1}:65535", "{192.0.2.2}:0")
            .map(end -> new Charge(limit("ewma", "1/hour"), "r:a:ewma:" + end, 1, OnFailure.OPEN))
            .map(ChargeRequest::of)
            .toList();
    try (var remembering =
        new BlockingRedisStore(target(), new RefusalCache(clock::get), clock::get)) {
      remembering.spendAtOnce(chargeRequests).await();
      assertThat(remembering.spendAtOnce(chargeRequests).await()).doesNotContain(GRANTED);

      var access =
          new BudgetService.StoreAccess() {
            @Override
            public <T> Future<T> with(Function<Store, Future<T>> action) {
              return remembering.onLoop((RedisStore redis) -> action.apply(redis));
            }
          };
      new BudgetService(
              access,
              new ReplicaBroadcast(),
              new FingerprintSecret(new ReplicaBroadcast()),
              () -> {})
          .reset(
              policy,
              Optional.of(new Client(new IpAddress(0, 0xffff_c000_0201L), 64)),
              Optional.empty())
          .await();

      assertThat(remembering.spendAtOnce(chargeRequests).await())
          .map(GRANTED::equals)
          .containsExactly(true, true, true, false);
    }
  }

  @Test
  void aLeaseThatIsNotRenewedFreesItsPlace() {
    Function<String, Lease> lease = holder -> new Lease("{address}", holder, 2, OnFailure.OPEN);
    Function<Lease, LeaseStore.Result> hold =
        one -> store.onLoop((RedisStore redis) -> redis.leases().acquire(one)).await();
    assertThat(Stream.of("crashed", "alive", "late").map(lease).map(hold))
        .containsExactly(
            LeaseStore.Result.ACQUIRED, LeaseStore.Result.ACQUIRED, LeaseStore.Result.FULL);

    clock.addAndGet(Lease.TTL.toMillis() - 1);
    assertThat(hold.apply(lease.apply("alive").renewal())).isEqualTo(LeaseStore.Result.ACQUIRED);
    assertThat(hold.apply(lease.apply("late"))).isEqualTo(LeaseStore.Result.FULL);

    clock.addAndGet(1);
    assertThat(Stream.of("late", "later").map(lease).map(hold))
        .containsExactly(LeaseStore.Result.ACQUIRED, LeaseStore.Result.FULL);
    assertEverythingExpiresWithin(Lease.TTL);
  }

  @Test
  void aNewReplicaGetsEveryLiveBroadcastInOrder() {
    Consumer<ReplicaBroadcast> sync =
        broadcast -> store.onLoop((RedisStore redis) -> broadcast.sync(redis.journal())).await();
    var first = new ReplicaBroadcast();
    first.publish("topic", "old", ofMinutes(1));
    sync.accept(first);
    clock.addAndGet(60_000);
    List<String> notices = many(2 * ReplicaJournal.PAGE_SIZE + 1, i -> "notice " + i);
    notices.forEach(notice -> first.publish("topic", notice, ofHours(1)));
    sync.accept(first);

    var heard = new ArrayList<String>();
    var second = new ReplicaBroadcast();
    second.subscribe("topic", heard::add);
    sync.accept(second);
    sync.accept(second);
    assertThat(heard).isEqualTo(notices);
    assertEverythingExpiresWithin(ofHours(1));
  }
}
