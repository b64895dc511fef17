package nostr.sluice.store.redis.spend;

import static java.time.Duration.ofMillis;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.Limit;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.failover.CircuitBreaker;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;
import nostr.sluice.store.redis.topology.SlotMap;
import org.jspecify.annotations.Nullable;

/** Turns bills into calls of the scripts in {@code lua/}, which each state their format. */
public final class ScriptClient {
  private static final int KEYS_IN_A_CALL = 1000;

  private final Vertx vertx;
  private final RedisTarget target;
  private final CircuitBreaker breaker;
  private final RedisHealthListener observer;
  private final @Nullable LongSupplier clock;

  /** The bills that wait for the end of this turn of the event loop. */
  private ChargeBatch batch;

  /** The clock is in ms. Without one, time is Redis's own, on which all replicas agree. */
  public ScriptClient(
      Vertx vertx,
      RedisTarget target,
      CircuitBreaker breaker,
      RedisHealthListener observer,
      @Nullable LongSupplier clock) {
    this.vertx = vertx;
    this.target = target;
    this.breaker = breaker;
    this.observer = observer;
    this.clock = clock;
    this.batch = new ChargeBatch(target, observer);
  }

  /**
   * Keys may share a call if they share this. Without shards, all do. It is the hash tag and not
   * the slot, since a proxy in front of shards may hash in its own way.
   */
  String tag(String key) {
    return breaker.isSharded() ? SlotMap.tag(target.key(key)) : "";
  }

  /** Pays the bill if it fits, and if {@code pay} is set. All of its keys share a {@link #tag}. */
  public Future<ChargeReply> decide(ChargeRequest chargeRequest, boolean pay) {
    boolean first = batch.isEmpty();
    Future<ChargeReply> payment = batch.add(chargeRequest, pay);
    if (batch.isFull() || !billsMayShare()) {
      sendBatch();
    } else if (first) {
      vertx.runOnContext(endOfTurn -> sendBatch());
    }
    return payment;
  }

  /** Undoes a bill that was paid. */
  Future<?> giveBack(ChargeReply payment) {
    ChargeRequest chargeRequest = payment.chargeRequest();
    var keys = new ArrayList<String>();
    var charges = new PackedArguments();
    for (int i = 0; i < chargeRequest.charges().size(); i++) {
      Charge charge = chargeRequest.charges().get(i);
      keys.add(target.key(charge.keyToCharge(payment.repeated())));
      charges.charge(charge.limit(), charge.cost()).number((double) payment.paidAt(i));
    }
    if (chargeRequest.replayMarker() != null && !payment.repeated()) {
      keys.add(target.key(chargeRequest.replayMarker().key()));
    }
    return keys.isEmpty()
        ? Future.succeededFuture()
        : call(LuaScript.GIVE_BACK.call(keys, List.of(charges.bytes())));
  }

  public Future<Balance> balance(Limit limit, String key) {
    Buffer charge = new PackedArguments().charge(limit, limit.burst()).bytes();
    return call(LuaScript.BALANCE.call(List.of(target.key(key)), List.of(time(), charge)))
        .map(reply -> new Balance(reply.get(0).toLong(), ofMillis(reply.get(1).toLong())));
  }

  /**
   * A call takes the keys of one hash tag, and only so many, so that Redis is never held for long.
   */
  public Future<Void> forget(List<String> keys) {
    Future<?> done = Future.succeededFuture();
    for (List<String> ofTag : keys.stream().collect(Collectors.groupingBy(this::tag)).values()) {
      for (int from = 0; from < ofTag.size(); from += KEYS_IN_A_CALL) {
        List<String> some = ofTag.subList(from, Math.min(ofTag.size(), from + KEYS_IN_A_CALL));
        done = done.compose(previous -> run(LuaScript.FORGET, some, List.of()));
      }
    }
    return done.mapEmpty();
  }

  /** Puts the prefix before each key, and the time before the arguments. */
  public Future<Response> run(LuaScript script, List<String> keys, List<?> args) {
    Stream<Buffer> texts = args.stream().map(arg -> Buffer.buffer(arg.toString()));
    return call(
        script.call(
            keys.stream().map(target::key).toList(),
            Stream.concat(Stream.of(time()), texts).toList()));
  }

  private Future<Response> call(LuaScript.Call call) {
    return breaker
        .run(call)
        .onFailure(cause -> RedisException.badKeyIn(cause).ifPresent(observer::badKey));
  }

  /**
   * Not with shards: most bills differ in their tags, and while a slot moves, Redis turns away a
   * call whose keys are not all on one side, so bills would hold each other up. Nor in an outage,
   * when the failure is known at once.
   */
  private boolean billsMayShare() {
    return !breaker.isSharded() && breaker.isUp();
  }

  private void sendBatch() {
    if (!batch.isEmpty()) {
      ChargeBatch ready = batch;
      batch = new ChargeBatch(target, observer);
      ready.send(breaker, time());
    }
  }

  private Buffer time() {
    return Buffer.buffer(clock == null ? "" : Long.toString(clock.getAsLong()));
  }
}
