package nostr.sluice.policy.key;

import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: connection}: one WebSocket. */
public final class PerConnection extends SingleValueKey {
  PerConnection() {
    super("connection", Needs.WEBSOCKET, SpentBy.CLIENT);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return request.client().connectionId();
  }

  /** The status page shows the address, which outlasts the connection. */
  @Override
  public CounterSubject subjectOf(AdmissionRequest request, String value) {
    return new CounterSubject("ip", request.client().ip());
  }
}
