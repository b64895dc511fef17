package nostr.sluice.plugin;

import java.util.List;
import nostr.sluice.policy.client.Client;

/**
 * The subnet, the address and the connection that sent an event. A plugin's queue is shared out by
 * all three, since one person can use many connections, or many addresses of one subnet.
 */
record SenderIdentity(String subnet, String ip, Client connection) {
  static final int LEVELS = 3;

  static SenderIdentity of(Client client) {
    // With an ipv6_prefix of 48 or less, the subnet and the address are the same text.
    return new SenderIdentity("subnet " + client.subnet(), client.ip(), client);
  }

  /** The widest comes first. */
  List<Object> levels() {
    return List.of(subnet, ip, connection);
  }
}
