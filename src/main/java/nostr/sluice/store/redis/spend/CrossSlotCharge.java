package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Marker;
import nostr.sluice.limit.Reservation;
import nostr.sluice.limit.SharedStore;
import nostr.sluice.store.redis.script.ScriptClient;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one charge request on a sharded Redis, where a script may touch only the keys of one
 * hash tag.
 *
 * <p>It charges tag by tag, in the order of the charges. After a refusal or a bad key the remaining
 * tags are only asked for their waits, and what was charged is refunded. Until then others see a
 * counter that is too high, so Sluice may refuse too much for a moment, and never admits too much.
 *
 * <p>A tag whose call fails is decided by the fallback instead, in its turn. So the masters that
 * are up keep their exact count, and a refusal on either side is refunded on the other.
 */
final class CrossSlotCharge {
  private final ChargeSender sender;
  private final ScriptClient scripts;
  private final SharedStore.Fallback fallback;
  private final ChargeRequest request;
  private final List<Supplier<Future<?>>> refunds = new ArrayList<>();
  private final Map<String, Duration> waits = new HashMap<>();
  private Optional<String> badKey = Optional.empty();
  private boolean replay;

  /** The fallback's latest answer. A refusal there is the result, and ends the calls. */
  private @Nullable ChargeResult fallbackResult;

  CrossSlotCharge(
      ChargeSender sender,
      ScriptClient scripts,
      ChargeRequest request,
      SharedStore.Fallback fallback) {
    this.sender = sender;
    this.fallback = fallback;
    this.scripts = scripts;
    this.request = request;
  }

  Future<Decision> spend() {
    Future<?> done = Future.succeededFuture();
    for (var group : HashTagGroups.of(request, scripts::hashTag).entrySet()) {
      done = done.compose(previous -> send(group.getKey(), group.getValue()));
    }
    return done.compose(
        all -> isGrantedSoFar() ? result() : refundAll().compose(refunded -> result()),
        outage -> refundAll().compose(refunded -> Future.failedFuture(outage)));
  }

  private boolean isGrantedSoFar() {
    return waits.isEmpty() && badKey.isEmpty() && !isRefusedByFallback();
  }

  private boolean isRefusedByFallback() {
    return fallbackResult != null && !(fallbackResult instanceof ChargeResult.Granted);
  }

  private Future<Decision> result() {
    if (fallbackResult != null && waits.isEmpty() && badKey.isEmpty()) {
      return Future.succeededFuture(new Decision(fallbackResult, false));
    }
    return ChargeSender.failOnBadKey(
        waits.isEmpty() ? ChargeResult.GRANTED : new ChargeResult.Refused(waits, replay), badKey);
  }

  private Future<?> send(String tag, List<Charge> charges) {
    if (isRefusedByFallback()) {
      return Future.succeededFuture();
    }
    Marker marker = request.replayMarker();
    ChargeRequest part =
        marker != null && tag.equals(scripts.hashTag(marker.key()))
            ? new ChargeRequest(charges, marker)
            : new ChargeRequest(charges.stream().map(each -> each.resolved(replay)).toList(), null);
    return sender
        .send(part, isGrantedSoFar())
        .compose(reply -> collect(charges, reply), cause -> fallBack(charges, part, cause));
  }

  private Future<Void> collect(List<Charge> charges, ChargeReply reply) {
    replay |= reply.isReplay();
    badKey = badKey.or(reply::badKey);
    for (int i = 0; i < charges.size(); i++) {
      if (reply.waitMillis(i) > 0) {
        waits.put(charges.get(i).key(), Duration.ofMillis(reply.waitMillis(i)));
      }
    }
    if (isGrantedSoFar()) {
      refunds.add(() -> reply.refund(scripts));
    }
    return Future.succeededFuture();
  }

  private Future<Void> fallBack(List<Charge> charges, ChargeRequest part, Throwable cause) {
    return isGrantedSoFar()
        ? fallback.reserve(part, cause).compose(answer -> collect(charges, part, answer))
        : Future.succeededFuture();
  }

  private Future<Void> collect(List<Charge> charges, ChargeRequest part, Reservation answer) {
    replay |= answer.replay();
    fallbackResult = answer.result();
    if (fallbackResult instanceof ChargeResult.Refused refused) {
      // The part may name replay counters, where the result must name the request's own keys.
      IntToLongFunction waitMillis =
          i -> refused.waits().getOrDefault(part.charges().get(i).key(), Duration.ZERO).toMillis();
      fallbackResult = ChargeResult.of(new ChargeRequest(charges, null), replay, waitMillis);
    } else if (isGrantedSoFar()) {
      refunds.add(
          () -> {
            answer.refund().run();
            return Future.succeededFuture();
          });
    }
    return Future.succeededFuture();
  }

  /** A charge that cannot be refunded stays, which errs on the safe side. */
  private Future<?> refundAll() {
    return Future.join(refunds.stream().map(Supplier::get).toList()).otherwiseEmpty();
  }
}
