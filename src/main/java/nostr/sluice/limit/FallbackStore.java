package nostr.sluice.limit;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A shared store whose charge requests never fail: each charge that the store cannot decide follows
 * its {@link OnFailure}.
 *
 * @param onFallback is told once of each request that has such charges, with their strictest policy
 */
public record FallbackStore(SharedStore shared, LocalStore local, Consumer<OnFailure> onFallback)
    implements Store {
  @Override
  public Future<ChargeResult> spend(ChargeRequest request) {
    // This spares the shards that are up a charge and its refund.
    Optional<ChargeResult> known = shared.isUp() ? Optional.empty() : knownRefusal(request);
    if (known.isPresent()) {
      return Future.succeededFuture(known.get());
    }
    var fellBack = new ArrayList<Charge>();
    return shared
        .spend(request, (part, cause) -> Future.succeededFuture(reserve(part, fellBack)))
        .transform(
            outcome -> {
              ChargeResult result =
                  outcome.succeeded() ? outcome.result() : reserve(request, fellBack).result();
              if (!fellBack.isEmpty()) {
                onFallback.accept(strictest(fellBack));
              }
              return Future.succeededFuture(result);
            });
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest request) {
    Optional<ChargeResult> known = shared.knownRefusal(request);
    if (known.isPresent() || shared.isUp()) {
      return known;
    }
    List<Charge> unreachable =
        request.charges().stream().filter(charge -> !shared.canReach(charge.key())).toList();
    OnFailure policy = strictest(unreachable);
    known =
        policy == OnFailure.CLOSED
            ? Optional.of(ChargeResult.UNAVAILABLE)
            : knownLocalRefusal(unreachable, request.replayMarker());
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

  /** If the shared store has the marker, only it knows whether a replay counter is charged. */
  private Optional<ChargeResult> knownLocalRefusal(List<Charge> charges, @Nullable Marker marker) {
    List<Charge> certain =
        marker != null && shared.canReach(marker.key())
            ? charges.stream().filter(charge -> charge.replayKey() == null).toList()
            : charges;
    return local.knownRefusal(localPart(certain, marker));
  }

  /** The replay marker is kept under {@code OPEN} too, since other shards may depend on it. */
  private Reservation reserve(ChargeRequest part, List<Charge> fellBack) {
    fellBack.addAll(part.charges());
    return strictest(part.charges()) == OnFailure.CLOSED
        ? Reservation.UNAVAILABLE
        : local.reserve(localPart(part.charges(), part.replayMarker()));
  }

  private static OnFailure strictest(List<Charge> charges) {
    OnFailure strictest = OnFailure.OPEN;
    for (Charge charge : charges) {
      if (charge.onFailure() == OnFailure.CLOSED) {
        return OnFailure.CLOSED;
      } else if (charge.onFailure() == OnFailure.LOCAL) {
        strictest = OnFailure.LOCAL;
      }
    }
    return strictest;
  }

  private static ChargeRequest localPart(List<Charge> charges, @Nullable Marker replayMarker) {
    return new ChargeRequest(
        charges.stream().filter(charge -> charge.onFailure() == OnFailure.LOCAL).toList(),
        replayMarker);
  }
}
