package nostr.sluice.admin.api;

import io.vertx.ext.web.handler.HttpException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Nip19Keys;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BansInForce;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;

/** The address, the key or both that a request asks about. */
record LookupSubject(Optional<Client> client, Optional<String> pubkey) {
  static LookupSubject of(ApiParameters parameters, Config config) {
    Optional<Client> client = parameters.get("ip", text -> client(text, config));
    Optional<String> pubkey = parameters.get("pubkey", text -> Nip19Keys.key("npub", text));
    if (client.isEmpty() && pubkey.isEmpty()) {
      throw new HttpException(400, "give ip, pubkey or both");
    }
    return new LookupSubject(client, pubkey);
  }

  /** Reads an address, or an IPv6 client's prefix as the API itself writes it. */
  private static Client client(String text, Config config) {
    IpRange range = IpRange.parse(text);
    var client = new Client(range.network(), config.server().clientIp().ipv6Prefix());
    if (range.bits() < client.range().bits()) {
      throw new IllegalArgumentException("is a range of many clients; give one address");
    }
    return client;
  }

  @Nullable String ip() {
    return client.map(Client::ip).orElse(null);
  }

  /** The longest ban of the key, or else of the address. */
  Optional<Ban> banAmong(BansInForce bans) {
    return Stream.<BanTarget>concat(
            pubkey.stream().map(BanTarget.Key::new),
            client.stream().map(one -> new BanTarget.Addresses(new IpRange(one.address(), 128))))
        .flatMap(bans::covering)
        .findFirst();
  }

  /** The parameters that name it. */
  Map<String, String> parameters() {
    var parameters = new TreeMap<String, String>();
    client.ifPresent(one -> parameters.put("ip", one.ip()));
    pubkey.ifPresent(key -> parameters.put("pubkey", key));
    return parameters;
  }

  List<String> groupsAmong(List<? extends Group> groups) {
    IpAddress address = client.map(Client::address).orElse(null);
    return groups.stream()
        .filter(
            group ->
                group instanceof ConfiguredGroup named && named.lists(address, pubkey.orElse(null)))
        .map(Group::name)
        .toList();
  }

  @Override
  public String toString() {
    return String.join(" and ", parameters().values());
  }
}
