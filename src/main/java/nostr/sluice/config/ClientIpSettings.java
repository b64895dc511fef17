package nostr.sluice.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ListedGroup;

/**
 * The {@code client_ip} section: which proxies may name a client, and how IPv6 clients count.
 *
 * @param trustedProxies the ranges that the setting lists itself
 * @param trustedGroups the groups that it names, which hold no keys
 */
public record ClientIpSettings(
    String header,
    List<IpRange> trustedProxies,
    List<ListedGroup> trustedGroups,
    int ipv6Prefix,
    boolean proxyProtocol) {

  private static final List<IpRange> EVERYONE =
      List.of(IpRange.parse("0.0.0.0/0"), IpRange.parse("::/0"));

  public static ClientIpSettings read(Section section, Function<String, Optional<Group>> groups) {
    Setting header = section.get("header");
    Setting trusted = section.get("trusted_proxies");
    Setting proxyProtocol = section.get("proxy_protocol");
    var ranges = new ArrayList<IpRange>();
    var listedGroups = new ArrayList<ListedGroup>();
    trusted.forEach(
        text -> {
          Group group = groups.apply(text).orElse(null);
          if (group == null || IpAddress.parse(text.replaceFirst("\\s*/.*", "")).isPresent()) {
            ranges.add(range(text));
          } else {
            listedGroups.add(proxies(group));
          }
        });
    var clientIp =
        new ClientIpSettings(
            header.as(ClientIpSettings::headerName).orElse("X-Forwarded-For"),
            List.copyOf(ranges),
            List.copyOf(listedGroups),
            section.get("ipv6_prefix").asInt(1, 128).orElse(64),
            proxyProtocol.asBoolean().orElse(false));
    if (trusted.items().isEmpty() && clientIp.proxyProtocol) {
      proxyProtocol.problem("counts only from a trusted proxy; add client_ip.trusted_proxies");
    } else if (trusted.items().isEmpty() && header.isSet()) {
      header.warning("is ignored until client_ip.trusted_proxies names the proxy that sends it");
    }
    for (IpRange all : EVERYONE) {
      if (ranges.contains(all)
          || listedGroups.stream().anyMatch(listedGroup -> listedGroup.hasRange(all))) {
        trusted.warning(
            ("trusts %s, so any client can choose its own address, escape its limits and bans, and"
                    + " spend the budget of another; list only your proxies")
                .formatted(all));
      }
    }
    return clientIp;
  }

  public boolean trusts(IpAddress peer) {
    for (IpRange range : trustedProxies) {
      if (range.contains(peer)) {
        return true;
      }
    }
    for (ListedGroup group : trustedGroups) {
      if (group.lists(peer, null)) {
        return true;
      }
    }
    return false;
  }

  private static IpRange range(String text) {
    if (!text.contains(".") && !text.contains(":")) {
      throw new IllegalArgumentException(
          "is not an address, a range or a group; try 10.0.0.0/8 (names are not looked up)");
    }
    return IpRange.parse(text);
  }

  private static ListedGroup proxies(Group group) {
    if (group instanceof ConfiguredGroup && !(group instanceof ListedGroup)) {
      throw new IllegalArgumentException(
          "must name a group of ips or a file, since whoever fills it decides whom Sluice trusts");
    }
    if (group instanceof ListedGroup listedGroup && listedGroup.keyCount() == 0) {
      return listedGroup;
    }
    throw new IllegalArgumentException(
        "must name a group of addresses and ranges only, since a proxy has no key");
  }

  private static String headerName(String text) {
    if (!text.matches("[\\w-]+")) {
      throw new IllegalArgumentException("is not a header's name; try X-Forwarded-For");
    }
    return text;
  }
}
