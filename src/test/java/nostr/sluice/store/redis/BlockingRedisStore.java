package nostr.sluice.store.redis;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.dns.AddressResolverOptions;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.redis.connection.OutageScope;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.spend.RefusalCache;

/** A {@link RedisStore} on an event loop, with blocking calls and a record of its reports. */
final class BlockingRedisStore implements AutoCloseable, RedisHealthListener {
  /** A name that resolves to loopback. */
  static final String ALIAS = "my_redis";

  private static final Vertx VERTX =
      Vertx.vertx(
          new VertxOptions()
              .setUseDaemonThread(true)
              .setAddressResolverOptions(
                  new AddressResolverOptions()
                      .setHostsValue(Buffer.buffer("127.0.0.1 localhost " + ALIAS))));

  final List<String> reports = new CopyOnWriteArrayList<>();
  private final Context loop = VERTX.getOrCreateContext();
  private final RedisStore store;

  /** On Redis's clock, as in production. */
  BlockingRedisStore(RedisTarget target) {
    this(target, new RefusalCache(), null);
  }

  BlockingRedisStore(RedisTarget target, RefusalCache known, LongSupplier clock) {
    store = new RedisStore(VERTX, target, known, this, clock);
    onLoop(store::start).await();
  }

  /** Remembers no refusal, so that every decision is the script's. */
  static BlockingRedisStore withoutRefusalCache(RedisTarget target, LongSupplier clock) {
    var racing = new AtomicLong();
    return new BlockingRedisStore(
        target, new RefusalCache(() -> racing.addAndGet(1L << 32)), clock);
  }

  ChargeResult spend(ChargeRequest chargeRequest) {
    return onLoop(() -> store.spend(chargeRequest)).await();
  }

  /** Sends them all in one turn of the event loop. */
  Future<List<ChargeResult>> spendAtOnce(List<ChargeRequest> chargeRequests) {
    return onLoop(
        () ->
            Future.all(chargeRequests.stream().map(store::spend).toList()).map(all -> all.list()));
  }

  <T> Future<T> onLoop(Function<RedisStore, Future<T>> action) {
    return onLoop(() -> action.apply(store));
  }

  private <T> Future<T> onLoop(Supplier<Future<T>> action) {
    Promise<T> result = Promise.promise();
    loop.runOnContext(
        now -> Future.succeededFuture().compose(v -> action.get()).onComplete(result));
    return result.future().timeout(60, SECONDS);
  }

  boolean isUp() {
    return onLoop(() -> Future.succeededFuture(store.isUp())).await();
  }

  void awaitUp() {
    await().atMost(ofSeconds(40)).until(this::isUp);
  }

  void awaitReport(String text) {
    await().untilAsserted(() -> assertThat(reports).anyMatch(report -> report.contains(text)));
  }

  @Override
  public void failed(OutageScope scope, String cause) {
    reports.add("failed" + label(scope) + ": " + cause);
  }

  @Override
  public void stillFailing(OutageScope scope, String cause) {
    reports.add("still failing" + label(scope) + ": " + cause);
  }

  @Override
  public void recovered(OutageScope scope) {
    reports.add("recovered" + label(scope));
  }

  private static String label(OutageScope scope) {
    return scope.equals(OutageScope.ALL_KEYS) ? "" : " for " + scope.description();
  }

  @Override
  public void badKey(String key) {
    reports.add("bad key: " + key);
  }

  @Override
  public void answered(long nanos) {}

  @Override
  public void close() {
    onLoop(
            () -> {
              store.close();
              return Future.succeededFuture();
            })
        .await();
  }
}
