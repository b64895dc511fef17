package nostr.sluice.store.redis.spend;

import io.vertx.redis.client.Response;
import java.util.Optional;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;

/** A bill, and the part of a reply of {@code lua/spend.lua} that is about it. */
public record ChargeReply(ChargeRequest chargeRequest, Response reply, int start) {
  ChargeResult decision() {
    return ChargeResult.of(chargeRequest, repeated(), this::waitMillis);
  }

  /** The first counter that holds something which Sluice did not write. Then nothing was paid. */
  Optional<String> badKey() {
    for (int i = 0; i < chargeRequest.charges().size(); i++) {
      if (waitMillis(i) < 0) {
        return Optional.of(chargeRequest.charges().get(i).keyToCharge(repeated()));
      }
    }
    return Optional.empty();
  }

  /** Whether the bill's receipt was there already. */
  boolean repeated() {
    return reply.get(start).toLong() == 1;
  }

  long waitMillis(int charge) {
    return reply.get(start + 1 + 2 * charge).toLong();
  }

  /** The time under which a charge was recorded, if the bill was paid. */
  long paidAt(int charge) {
    return reply.get(start + 2 + 2 * charge).toLong();
  }

  /** Where the next bill's part starts. */
  int end() {
    return start + 1 + 2 * chargeRequest.charges().size();
  }
}
