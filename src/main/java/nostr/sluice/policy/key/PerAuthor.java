package nostr.sluice.policy.key;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import nostr.sluice.nostr.Hex;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: author}: the key that signed the event. */
final class PerAuthor extends SingleValueKey {
  PerAuthor() {
    super("author", Needs.EVENT, SpentBy.AUTHOR);
  }

  @Override
  String valueOf(AdmissionRequest request, String route) {
    return requireNonNull(request.event()).pubkey();
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return query.pubkey();
  }

  @Override
  public String stored(String pubkey, FingerprintSecret secret) {
    return Hex.first128Bits(pubkey);
  }
}
