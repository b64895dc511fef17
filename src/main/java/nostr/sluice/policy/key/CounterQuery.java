package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.client.Client;

/** What an operator's look-up of a budget knows, in place of a request. */
public record CounterQuery(
    String route, Optional<Client> client, Optional<String> pubkey, int kind) {
  public CounterQuery withKind(int other) {
    return new CounterQuery(route, client, pubkey, other);
  }
}
