package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A shared store whose bills never fail: while it is down, or cannot decide one bill, each charge
 * follows its {@link OnFailure}.
 */
public final class FallbackStore implements Store {
  private final Store shared;
  private final BooleanSupplier sharedIsUp;
  private final Store local;
  private final Consumer<OnFailure> onFallback;

  /** Calls {@code onFallback} with the strictest policy of each bill that falls back. */
  public FallbackStore(
      Store shared, BooleanSupplier sharedIsUp, Store local, Consumer<OnFailure> onFallback) {
    this.shared = shared;
    this.sharedIsUp = sharedIsUp;
    this.local = local;
    this.onFallback = onFallback;
  }

  @Override
  public Future<ChargeResult> spend(ChargeRequest chargeRequest) {
    return shared.spend(chargeRequest).recover(outage -> spendLocally(chargeRequest));
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest) {
    Optional<ChargeResult> known = shared.knownRefusal(chargeRequest);
    if (known.isPresent() || sharedIsUp.getAsBoolean()) {
      return known;
    }
    OnFailure policy = strictest(chargeRequest);
    known =
        policy == OnFailure.CLOSED
            ? Optional.of(ChargeResult.UNAVAILABLE)
            : local.knownRefusal(localPart(chargeRequest));
    known.ifPresent(refusal -> onFallback.accept(policy));
    return known;
  }

  /** Fails during an outage, since no policy can stand in for the true figure. */
  @Override
  public Future<Balance> balance(Limit limit, String key) {
    return shared.balance(limit, key);
  }

  @Override
  public Future<Void> reset(List<String> keys) {
    return local.reset(keys).compose(done -> shared.reset(keys));
  }

  private Future<ChargeResult> spendLocally(ChargeRequest chargeRequest) {
    OnFailure policy = strictest(chargeRequest);
    onFallback.accept(policy);
    return switch (policy) {
      case OPEN -> Future.succeededFuture(ChargeResult.GRANTED);
      case CLOSED -> Future.succeededFuture(ChargeResult.UNAVAILABLE);
      case LOCAL -> local.spend(localPart(chargeRequest));
    };
  }

  private static OnFailure strictest(ChargeRequest chargeRequest) {
    OnFailure strictest = OnFailure.OPEN;
    for (Charge charge : chargeRequest.charges()) {
      if (charge.onFailure() == OnFailure.CLOSED) {
        return OnFailure.CLOSED;
      } else if (charge.onFailure() == OnFailure.LOCAL) {
        strictest = OnFailure.LOCAL;
      }
    }
    return strictest;
  }

  private static ChargeRequest localPart(ChargeRequest chargeRequest) {
    return new ChargeRequest(
        chargeRequest.charges().stream()
            .filter(charge -> charge.onFailure() == OnFailure.LOCAL)
            .toList(),
        chargeRequest.replayMarker());
  }
}
