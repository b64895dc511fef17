package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A shared store whose charge requests never fail: while it is down, or cannot decide one request,
 * each charge follows its {@link OnFailure}.
 *
 * @param onFallback is told the strictest policy of each request that falls back
 */
public record FallbackStore(
    Store shared, BooleanSupplier sharedIsUp, Store local, Consumer<OnFailure> onFallback)
    implements Store {
  @Override
  public Future<ChargeResult> spend(ChargeRequest request) {
    return shared.spend(request).recover(outage -> spendLocally(request));
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest request) {
    Optional<ChargeResult> known = shared.knownRefusal(request);
    if (known.isPresent() || sharedIsUp.getAsBoolean()) {
      return known;
    }
    OnFailure policy = strictest(request);
    known =
        policy == OnFailure.CLOSED
            ? Optional.of(ChargeResult.UNAVAILABLE)
            : local.knownRefusal(localPart(request));
    known.ifPresent(refusal -> onFallback.accept(policy));
    return known;
  }

  /** Fails during an outage, since no policy can stand in for the true figure. */
  @Override
  public Future<Balance> balance(Limit limit, String key, @Nullable String shareKey) {
    return shared.balance(limit, key, shareKey);
  }

  @Override
  public Future<Void> reset(List<String> keys) {
    return local.reset(keys).compose(done -> shared.reset(keys));
  }

  private Future<ChargeResult> spendLocally(ChargeRequest request) {
    OnFailure policy = strictest(request);
    onFallback.accept(policy);
    return switch (policy) {
      case OPEN -> Future.succeededFuture(ChargeResult.GRANTED);
      case CLOSED -> Future.succeededFuture(ChargeResult.UNAVAILABLE);
      case LOCAL -> local.spend(localPart(request));
    };
  }

  private static OnFailure strictest(ChargeRequest request) {
    OnFailure strictest = OnFailure.OPEN;
    for (Charge charge : request.charges()) {
      if (charge.onFailure() == OnFailure.CLOSED) {
        return OnFailure.CLOSED;
      } else if (charge.onFailure() == OnFailure.LOCAL) {
        strictest = OnFailure.LOCAL;
      }
    }
    return strictest;
  }

  private static ChargeRequest localPart(ChargeRequest request) {
    List<Charge> charges =
        request.charges().stream().filter(charge -> charge.onFailure() == OnFailure.LOCAL).toList();
    return new ChargeRequest(charges, request.replayMarker());
  }
}
