package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.TEXT;
import static nostr.sluice.config.bind.ValueTypes.number;
import static nostr.sluice.config.bind.ValueTypes.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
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

  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<String> TRUSTED_PROXIES =
      SECTION.optional(
          "trusted_proxies", TEXT.list(), "The addresses, ranges and groups whose header counts.");
  private static final Definition<String> HEADER =
      SECTION.withDefault(
          "header",
          text(ClientIpSettings::headerName),
          "X-Forwarded-For",
          "The header in which a trusted proxy names the client, such as X-Real-IP or Forwarded.");
  private static final Definition<Integer> IPV6_PREFIX =
      SECTION.withDefault(
          "ipv6_prefix", number(1, 128), "64", "How many bits of an IPv6 address make one client.");
  private static final Definition<Boolean> PROXY_PROTOCOL =
      SECTION.withDefault(
          "proxy_protocol",
          BOOLEAN,
          "false",
          "Whether every connection starts with a PROXY header.");

  private static final List<IpRange> EVERYONE =
      List.of(IpRange.parse("0.0.0.0/0"), IpRange.parse("::/0"));

  public static ClientIpSettings read(Section section, Function<String, Optional<Group>> groups) {
    Setting header = section.get(HEADER);
    Setting trusted = section.get(TRUSTED_PROXIES);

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
            section.value(HEADER),
            List.copyOf(ranges),
            List.copyOf(listedGroups),
            section.value(IPV6_PREFIX),
            section.value(PROXY_PROTOCOL));
    if (trusted.items().isEmpty() && clientIp.proxyProtocol) {
      section
          .get(PROXY_PROTOCOL)
          .problem("counts only from a trusted proxy; add client_ip.trusted_proxies");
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
