package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;
import nostr.sluice.store.redis.script.ScriptClient;

/** The part of a response of {@code lua/spend.lua} that answers one charge request. */
record ChargeReply(ChargeRequest request, Response response, int start) {
  private static final long BAD_SHARE = -2;

  ChargeResult result() {
    return ChargeResult.of(request, isReplay(), this::waitMillis);
  }

  /** The first counter that holds something which Sluice did not write. Then none was charged. */
  Optional<String> badKey() {
    for (int i = 0; i < request.charges().size(); i++) {
      if (waitMillis(i) < 0) {
        Charge charge = request.charges().get(i);
        return Optional.ofNullable(
            waitMillis(i) == BAD_SHARE ? charge.shareKey() : charge.keyToCharge(isReplay()));
      }
    }
    return Optional.empty();
  }

  boolean isReplay() {
    return response.get(start).toLong() == 1;
  }

  long waitMillis(int charge) {
    return response.get(start + 1 + 2 * charge).toLong();
  }

  /** Undoes the request, which must have been committed. */
  Future<?> refund(ScriptClient scripts) {
    var keys = new ArrayList<String>();
    var packed = new PackedArguments();
    for (int i = 0; i < request.charges().size(); i++) {
      Charge charge = request.charges().get(i);
      long chargedAt = response.get(start + 2 + 2 * i).toLong();
      for (String key : charge.keysToCharge(isReplay())) {
        keys.add(key);
        packed.charge(charge.limit(), charge.cost()).number((double) chargedAt);
      }
    }
    if (request.replayMarker() != null && !isReplay()) {
      keys.add(request.replayMarker().key());
    }
    return keys.isEmpty()
        ? Future.succeededFuture()
        : scripts.run(LuaScript.REFUND, keys, List.of(packed.bytes()));
  }

  /** Where the next request's part starts. */
  int end() {
    return start + 1 + 2 * request.charges().size();
  }
}
