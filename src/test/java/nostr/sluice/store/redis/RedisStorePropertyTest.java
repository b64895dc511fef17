package nostr.sluice.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.AfterTry;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.RandomCharges;
import nostr.sluice.store.ReferenceModel;
import nostr.sluice.store.StoreModelContract;
import nostr.sluice.store.redis.spend.RefusalCache;
import nostr.sluice.testing.RedisServer;

class RedisStorePropertyTest extends StoreModelContract {
  private final RedisServer redis = RedisServer.start();
  private BlockingRedisStore store;

  @Override
  protected Function<ChargeRequest, ChargeResult> emptyStore(LongSupplier clock) {
    redis.command("FLUSHALL");
    store = BlockingRedisStore.withoutRefusalCache(RedisTargets.standalone(redis.url()), clock);
    return store::spend;
  }

  /** A remembered refusal may name fewer charges than Redis would, but it is never wrong. */
  @Property(tries = 50, seed = "20250607")
  void rememberingRefusalsChangesNoOutcome(@ForAll("runs") List<RandomCharges.Step> run) {
    var clock = new AtomicLong(1_800_000_000_000L);
    var model = new ReferenceModel();
    redis.command("FLUSHALL");
    store =
        new BlockingRedisStore(
            RedisTargets.standalone(redis.url()), new RefusalCache(clock::get), clock::get);
    for (RandomCharges.Step step : run) {
      ChargeResult expected =
          model.spend(step.chargeRequest(), clock.addAndGet(step.pauseMillis()));
      assertThat(store.spend(step.chargeRequest())).as("%s", step).hasSameClassAs(expected);
    }
  }

  @Property(tries = 100, seed = "20250607")
  void requestsThatShareACallAreDecidedAsIfOneByOne(@ForAll("runs") List<RandomCharges.Step> run) {
    var clock = new AtomicLong(1_800_000_000_000L);
    var model = new ReferenceModel();
    redis.command("FLUSHALL");
    store =
        BlockingRedisStore.withoutRefusalCache(RedisTargets.standalone(redis.url()), clock::get);
    // Turns of 1, 2, 4 and more requests.
    for (int from = 0; from < run.size(); from = 2 * from + 1) {
      long now = clock.addAndGet(run.get(from).pauseMillis());
      List<ChargeRequest> chargeRequests =
          run.stream().skip(from).limit(from + 1L).map(RandomCharges.Step::chargeRequest).toList();
      assertThat(store.spendAtOnce(chargeRequests).await())
          .isEqualTo(
              chargeRequests.stream()
                  .map(chargeRequest -> model.spend(chargeRequest, now))
                  .toList());
    }
  }

  @AfterTry
  void closeStore() {
    store.close();
  }

  @AfterProperty
  void stopRedis() {
    redis.close();
  }
}
