package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: subnet}: an IPv4 /24, or an IPv6 /48. */
final class PerSubnet extends SingleValueKey {
  PerSubnet() {
    super("subnet", Needs.NOTHING, SpentBy.SUBNET);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return request.client().subnet();
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return query.client().map(Client::subnet);
  }
}
