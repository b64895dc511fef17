package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.failover.CircuitBreaker;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;

/**
 * Bills that share one call of {@code lua/spend.lua}, and so what it costs to start a script. Each
 * is still decided on its own, in the order in which they were added.
 */
final class ChargeBatch {
  /** Redis serves nobody else during a call, so one should end within a few milliseconds. */
  private static final int ENOUGH_KEYS = 128;

  private record Entry(ChargeRequest chargeRequest, Promise<ChargeReply> payment) {}

  private final RedisTarget target;
  private final RedisHealthListener observer;
  private final List<Entry> entries = new ArrayList<>();
  private final List<String> keys = new ArrayList<>();
  private final PackedArguments chargeRequests = new PackedArguments();

  ChargeBatch(RedisTarget target, RedisHealthListener observer) {
    this.target = target;
    this.observer = observer;
  }

  Future<ChargeReply> add(ChargeRequest chargeRequest, boolean pay) {
    ChargeRequest.ReplayMarker replayMarker = chargeRequest.replayMarker();
    if (replayMarker != null) {
      keys.add(target.key(replayMarker.key()));
    }
    chargeRequests
        .flag(pay)
        .number(replayMarker == null ? 0 : (double) replayMarker.ttl().toMillis());
    chargeRequests.number(chargeRequest.charges().size());
    for (Charge charge : chargeRequest.charges()) {
      keys.add(target.key(charge.key()));
      if (charge.replayKey() != null) {
        keys.add(target.key(charge.replayKey()));
      }
      chargeRequests.charge(charge.limit(), charge.cost()).flag(charge.replayKey() != null);
    }
    var entry = new Entry(chargeRequest, Promise.promise());
    entries.add(entry);
    return entry.payment().future();
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  boolean isFull() {
    return keys.size() >= ENOUGH_KEYS;
  }

  void send(CircuitBreaker breaker, Buffer time) {
    breaker
        .run(LuaScript.SPEND.call(keys, List.of(time, chargeRequests.bytes())))
        .onComplete(this::answered, cause -> entries.forEach(entry -> entry.payment().fail(cause)));
  }

  private void answered(Response reply) {
    int start = 0;
    for (Entry entry : entries) {
      var payment = new ChargeReply(entry.chargeRequest(), reply, start);
      payment.badKey().map(target::key).ifPresent(observer::badKey);
      entry.payment().complete(payment);
      start = payment.end();
    }
  }
}
