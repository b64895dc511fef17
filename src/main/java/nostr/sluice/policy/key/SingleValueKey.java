package nostr.sluice.policy.key;

import java.util.List;
import nostr.sluice.policy.request.AdmissionRequest;

/** A key that has one value in each request, and finds it without parsing an event's body. */
public abstract non-sealed class SingleValueKey extends CounterKey {
  SingleValueKey(String name, Needs needs, SpentBy spentBy) {
    super(name, needs, spentBy);
  }

  abstract String valueOf(AdmissionRequest request, String route);

  @Override
  public final List<String> valuesOf(
      AdmissionRequest request, String route, FingerprintSecret secret) {
    return List.of(valueOf(request, route));
  }

  /** For taking turns and shares, where a client without a key must count too. */
  public final String valueOrAddressOf(AdmissionRequest request, String route) {
    return needs() == Needs.AUTHENTICATION && !request.client().isAuthenticated()
        ? request.client().ip()
        : valueOf(request, route);
  }
}
