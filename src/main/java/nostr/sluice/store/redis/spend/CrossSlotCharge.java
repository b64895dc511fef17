package nostr.sluice.store.redis.spend;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Marker;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;
import nostr.sluice.store.redis.script.ScriptClient;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one charge request on a sharded Redis, where a script may touch only the keys of one
 * hash tag.
 *
 * <p>It charges tag by tag, in the order of the charges. After a refusal or a bad key the remaining
 * tags are only asked for their waits, and what was charged is refunded. Until then others see a
 * counter that is too high, so Sluice may refuse too much for a moment, and never admits too much.
 */
final class CrossSlotCharge {
  private final ChargeSender sender;
  private final ScriptClient scripts;
  private final @Nullable Marker marker;
  private final Map<String, List<Charge>> byTag = new LinkedHashMap<>();
  private final List<ChargeReply> committed = new ArrayList<>();
  private final Map<String, Duration> waits = new HashMap<>();
  private Optional<String> badKey = Optional.empty();
  private boolean replay;

  CrossSlotCharge(ChargeSender sender, ScriptClient scripts, ChargeRequest request) {
    this.sender = sender;
    this.scripts = scripts;
    this.marker = request.replayMarker();
    for (Charge charge : request.charges()) {
      // The marker decides whether the replay counter is charged, so its tag cannot come later.
      if (charge.replayKey() != null && marker != null) {
        groupOf(marker.key());
      }
      groupOf(charge.key()).add(charge);
    }
    if (marker != null) {
      groupOf(marker.key());
    }
    // A copy of the request could slip past a once-marker that is then refunded. The last tag is
    // never refunded.
    request.charges().stream()
        .filter(charge -> charge.once() != null)
        .map(charge -> scripts.hashTag(charge.key()))
        .findFirst()
        .ifPresent(tag -> byTag.put(tag, requireNonNull(byTag.remove(tag))));
  }

  Future<ChargeResult> spend() {
    Future<?> done = Future.succeededFuture();
    for (var group : byTag.entrySet()) {
      done = done.compose(previous -> send(group.getKey(), group.getValue()));
    }
    return done.compose(
        all -> isGrantedSoFar() ? result() : refundAll().compose(refunded -> result()),
        outage -> refundAll().compose(refunded -> Future.failedFuture(outage)));
  }

  private List<Charge> groupOf(String key) {
    return byTag.computeIfAbsent(scripts.hashTag(key), tag -> new ArrayList<>());
  }

  private boolean isGrantedSoFar() {
    return waits.isEmpty() && badKey.isEmpty();
  }

  private Future<ChargeResult> result() {
    return ChargeSender.failOnBadKey(
        waits.isEmpty() ? ChargeResult.GRANTED : new ChargeResult.Refused(waits, replay), badKey);
  }

  private Future<ChargeReply> send(String tag, List<Charge> charges) {
    ChargeRequest part =
        marker != null && tag.equals(scripts.hashTag(marker.key()))
            ? new ChargeRequest(charges, marker)
            : new ChargeRequest(charges.stream().map(each -> each.resolved(replay)).toList(), null);
    return sender.send(part, isGrantedSoFar()).map(reply -> collect(charges, reply));
  }

  private ChargeReply collect(List<Charge> charges, ChargeReply reply) {
    replay |= reply.isReplay();
    badKey = badKey.or(reply::badKey);
    for (int i = 0; i < charges.size(); i++) {
      if (reply.waitMillis(i) > 0) {
        waits.put(charges.get(i).key(), Duration.ofMillis(reply.waitMillis(i)));
      }
    }
    if (isGrantedSoFar()) {
      committed.add(reply);
    }
    return reply;
  }

  /** A charge that cannot be refunded stays, which errs on the safe side. */
  private Future<?> refundAll() {
    return Future.join(committed.stream().map(this::refund).toList()).otherwiseEmpty();
  }

  private Future<?> refund(ChargeReply reply) {
    ChargeRequest part = reply.request();
    var keys = new ArrayList<String>();
    var packed = new PackedArguments();
    for (int i = 0; i < part.charges().size(); i++) {
      Charge charge = part.charges().get(i);
      for (String key : Arrays.asList(charge.keyToCharge(reply.isReplay()), charge.shareKey())) {
        if (key != null) {
          keys.add(key);
          packed.charge(charge.limit(), charge.cost()).number((double) reply.chargedAt(i));
        }
      }
    }
    if (part.replayMarker() != null && !reply.isReplay()) {
      keys.add(part.replayMarker().key());
    }
    return keys.isEmpty()
        ? Future.succeededFuture()
        : scripts.run(LuaScript.REFUND, keys, List.of(packed.bytes()));
  }
}
