package nostr.sluice.policy.budget;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.Store;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.FingerprintSecret;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A rule per kind has 65,536 counters for one subject, and a reset must name them all. */
class BudgetResetTest implements BudgetService.StoreAccess, Store {
  private static final String CONFIG =
      """
      routes:
        - name: r
          upstream: ws://127.0.0.1:1
          limits:
            - {name: a, type: event, per: [ip, kind], rate: 1/min}
            - {name: b, type: event, per: [author, kind], kinds: [1, 7], rate: 1/min}
      """;

  @TempDir Path folder;
  @AutoClose private final Vertx vertx = Vertx.vertx();
  private final Context loop = vertx.getOrCreateContext();
  private final List<List<String>> calls = new ArrayList<>();
  private final AtomicInteger callsBeforeATimerRan = new AtomicInteger(Integer.MAX_VALUE);
  private final AtomicInteger notices = new AtomicInteger();
  private Future<Void> answer = Future.succeededFuture();

  @Test
  void everyCounterIsForgottenInSmallCallsBetweenWhichTheLoopDoesOtherWork() throws Exception {
    reset();

    assertThat(calls.stream().mapToInt(List::size).max().orElseThrow()).isLessThanOrEqualTo(1000);
    assertThat(callsBeforeATimerRan).hasValueLessThan(calls.size());
    assertThat(calls.stream().flatMap(List::stream).distinct().count()).isEqualTo(65_536 + 4);
    assertThat(calls.get(0)).contains("r:a:ewma:{192.0.2.1}:0");
    assertThat(calls.get(calls.size() - 1)).contains("r:b:ewma:{" + "a".repeat(32) + "}:7:replays");
    assertThat(notices).hasValue(1);
  }

  /** During an outage each call fails, but only after it has emptied the counters in memory. */
  @Test
  void aFailureIsReportedAndLeavesNoCounterOut() {
    answer = Future.failedFuture("Redis is down");

    assertThatThrownBy(this::reset).hasMessage("Redis is down");
    assertThat(calls.stream().mapToInt(List::size).sum()).isEqualTo(65_536 + 4);
    assertThat(notices).hasValue(0);
  }

  private void reset() throws Exception {
    Path file = Files.writeString(folder.resolve("sluice.yaml"), CONFIG);
    Policy policy = new ConfigLoader(file, Map.of(), Map.of()).load().routes().get(0).policy();
    new BudgetService(
            this,
            new ReplicaBroadcast(),
            new FingerprintSecret(new ReplicaBroadcast()),
            notices::incrementAndGet)
        .reset(
            policy,
            Optional.of(new Client(new IpAddress(0, 0xffff_c000_0201L), 64)),
            Optional.of("a".repeat(64)))
        .await(60, SECONDS);
  }

  @Override
  public <T> Future<T> with(Function<Store, Future<T>> action) {
    Promise<T> result = Promise.promise();
    loop.runOnContext(now -> action.apply(this).onComplete(result));
    return result.future();
  }

  @Override
  public Future<Void> reset(List<String> keys) {
    if (calls.isEmpty()) {
      vertx.setTimer(1, timer -> callsBeforeATimerRan.set(calls.size()));
    }
    calls.add(keys);
    return answer;
  }

  @Override
  public Future<ChargeResult> spend(ChargeRequest chargeRequest) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Future<Balance> balance(Limit limit, String key, String shareKey) {
    throw new UnsupportedOperationException();
  }
}
