package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: ip}: an IPv4 address, or an IPv6 prefix. */
final class PerIp extends SingleValueKey {
  PerIp() {
    super("ip", Needs.NOTHING, SpentBy.CLIENT);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return request.client().ip();
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return query.client().map(Client::ip);
  }
}
