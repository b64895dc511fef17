package nostr.sluice.store.redis.spend;

import io.vertx.redis.client.Response;
import java.util.Optional;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;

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

  /** The time under which a charge was recorded, if the request was committed. */
  long chargedAt(int charge) {
    return response.get(start + 2 + 2 * charge).toLong();
  }

  /** Where the next request's part starts. */
  int end() {
    return start + 1 + 2 * request.charges().size();
  }
}
