package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.Marker;
import nostr.sluice.limit.Payer;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;
import nostr.sluice.store.redis.script.ScriptClient;
import org.jspecify.annotations.Nullable;

/**
 * Charge requests that share one call of {@code lua/spend.lua}, to save the cost of starting a
 * script for each. Each is still decided on its own, in the order in which they were added.
 */
final class ChargeBatch {
  /** Redis serves nobody else during a call, so one should end within a few milliseconds. */
  private static final int FULL_AT_KEYS = 128;

  private record Entry(ChargeRequest request, Promise<ChargeReply> reply) {}

  private final List<Entry> entries = new ArrayList<>();
  private final List<String> keys = new ArrayList<>();
  private final PackedArguments packed = new PackedArguments();

  Future<ChargeReply> add(ChargeRequest request, boolean commit) {
    packed.flag(commit);
    addMarker(request.replayMarker());
    packed.number(request.charges().size());
    for (Charge charge : request.charges()) {
      keys.add(charge.key());
      packed.charge(charge.limit(), charge.cost());
      addOptionalKey(charge.replayKey());
      addOptionalKey(charge.shareKey());
      addMarker(charge.once());
      Payer payer = charge.payer();
      packed
          .number(payer == null ? 0 : (double) payer.id())
          .number(payer == null ? 0 : payer.freeRepeats());
    }
    var entry = new Entry(request, Promise.promise());
    entries.add(entry);
    return entry.reply().future();
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  boolean isFull() {
    return keys.size() >= FULL_AT_KEYS;
  }

  void send(ScriptClient scripts) {
    scripts
        .run(LuaScript.SPEND, keys, List.of(packed.bytes()))
        .onComplete(
            response -> complete(scripts, response),
            cause -> entries.forEach(entry -> entry.reply().fail(cause)));
  }

  private void addOptionalKey(@Nullable String key) {
    packed.flag(key != null);
    if (key != null) {
      keys.add(key);
    }
  }

  private void addMarker(@Nullable Marker marker) {
    packed.number(marker == null ? 0 : (double) marker.ttl().toMillis());
    if (marker != null) {
      keys.add(marker.key());
    }
  }

  private void complete(ScriptClient scripts, Response response) {
    int start = 0;
    for (Entry entry : entries) {
      var reply = new ChargeReply(entry.request(), response, start);
      reply.badKey().ifPresent(key -> scripts.listener().badKey(scripts.target().key(key)));
      entry.reply().complete(reply);
      start = reply.end();
    }
  }
}
