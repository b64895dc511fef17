package nostr.sluice.policy.key;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: kind}: the event's kind. */
public final class PerKind extends SingleValueKey {
  PerKind() {
    super("kind", Needs.EVENT, SpentBy.ANYONE);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return Integer.toString(requireNonNull(request.event()).kind());
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return Optional.of(Integer.toString(query.kind()));
  }
}
