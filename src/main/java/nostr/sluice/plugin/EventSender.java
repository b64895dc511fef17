package nostr.sluice.plugin;

import java.util.List;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.Client;

/**
 * Where an event comes from, at three levels, since one person can use many connections, or many
 * addresses of one network. Each level is only a key to compare.
 */
record EventSender(IpRange subnet, String ip, Client connection) {
  static final int LEVELS = 3;

  static EventSender of(Client client) {
    return new EventSender(IpRange.around(client.address(), 24, 48), client.ip(), client);
  }

  /** The widest comes first. */
  List<Object> levels() {
    return List.of(subnet, ip, connection);
  }
}
