package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import java.util.Optional;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.redis.connection.RedisException;

/**
 * What Redis made of a whole bill.
 *
 * @param repeated whether the bill's receipt was there already
 */
public record ChargeOutcome(ChargeResult decision, boolean repeated) {
  /** A bad key fails the bill, unless another counter has refused it anyway. */
  static Future<ChargeOutcome> of(
      ChargeResult decision, boolean repeated, Optional<String> badKey) {
    return badKey.isPresent() && decision instanceof ChargeResult.Granted
        ? Future.failedFuture(RedisException.badKey(badKey.get()))
        : Future.succeededFuture(new ChargeOutcome(decision, repeated));
  }

  public static Future<ChargeOutcome> of(ChargeReply payment) {
    return of(payment.decision(), payment.repeated(), payment.badKey());
  }
}
