package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Hex;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;

/** {@code per: pubkey}: a key that the client has proved by NIP-42. */
final class PerPubkey extends SingleValueKey {
  PerPubkey() {
    super("pubkey", Needs.AUTHENTICATION, SpentBy.CLIENT);
  }

  /** Of several keys, the one that signed the event counts, or else the first. */
  @Override
  String valueOf(AdmissionRequest request, String route) {
    ClientMessage.WithEvent event = request.event();
    Client client = request.client();
    return event != null && client.hasKey(event.pubkey()) ? event.pubkey() : client.firstKey();
  }

  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return query.pubkey();
  }

  /** Under {@code share: pubkey}, an anonymous client gives its address, which is not cut. */
  @Override
  public String stored(String pubkey, FingerprintSecret secret) {
    return pubkey.length() == 64 ? Hex.first128Bits(pubkey) : pubkey;
  }
}
