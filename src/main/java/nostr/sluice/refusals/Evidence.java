package nostr.sluice.refusals;

import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Client;

/** How sure it is that a key's owner was at an address, from least to most. */
public enum Evidence {
  /** An event named the key. Its signature was not checked, or was wrong. */
  CLAIMED,

  /** The key signed the event, but anyone could have sent it again. */
  SIGNED,

  /** The connection proved the key with an AUTH. */
  AUTHENTICATED;

  static Evidence of(Client client, ClientMessage.WithEvent event) {
    if (client.hasKey(event.pubkey())) {
      return AUTHENTICATED;
    }
    return event.wasVerified() ? SIGNED : CLAIMED;
  }
}
