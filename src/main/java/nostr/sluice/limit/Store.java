package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** Keeps counters, and decides bills atomically. */
public interface Store {
  /** Pays all of the bill or none of it. The future fails only if the store is broken. */
  Future<ChargeResult> spend(ChargeRequest chargeRequest);

  /**
   * The refusal that this bill would get, if that is known without any I/O. Nothing is paid. It
   * lets a caller skip costly work for a sender who will be refused anyway.
   */
  Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest);

  /** What is left of a counter. Nothing is paid. */
  Future<Balance> balance(Limit limit, String key);

  /** Empties these counters. */
  Future<Void> reset(List<String> keys);
}
