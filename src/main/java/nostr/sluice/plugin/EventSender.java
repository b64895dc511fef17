package nostr.sluice.plugin;

import java.util.List;
import nostr.sluice.policy.client.Client;

/**
 * Where an event comes from, at three levels, since one person can use many connections, or many
 * addresses of one subnet. Each level serves only as a map key.
 */
record EventSender(String subnet, String ip, Client connection) {
  static final int LEVELS = 3;

  static EventSender of(Client client) {
    // With an ipv6_prefix of 48 or less, the subnet and the address are the same text.
    return new EventSender("subnet " + client.subnet(), client.ip(), client);
  }

  /** The widest comes first. */
  List<Object> levels() {
    return List.of(subnet, ip, connection);
  }
}
