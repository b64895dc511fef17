package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: route}: one counter for all clients. */
public final class PerRoute extends SingleValueKey {
  PerRoute() {
    super("route", Needs.NOTHING, SpentBy.ANYONE);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return route;
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return Optional.of(query.route());
  }
}
