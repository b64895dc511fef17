package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps counters, and decides charge requests atomically. */
public interface Store {
  /** Charges all of the counters or none. The future fails only if the store is broken. */
  Future<ChargeResult> spend(ChargeRequest request);

  /**
   * The refusal that this request would get, if that is known without any I/O. Nothing is charged.
   * It lets a caller skip costly work for a sender who will be refused anyway.
   */
  Optional<ChargeResult> knownRefusal(ChargeRequest request);

  /** What is left of a counter; with a share, for that sender. Nothing is charged. */
  Future<Balance> balance(Limit limit, String key, @Nullable String shareKey);

  /** Empties these counters. */
  Future<Void> reset(List<String> keys);
}
