package nostr.sluice.nostream;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Nip19Keys;

/**
 * Converts nostream's lists of keys and addresses to groups. Each {@code define} method returns the
 * group's name in a list, which is empty if nostream's list is.
 */
final class GroupsConverter {
  private final YamlWriter groups = new YamlWriter();

  List<String> define(String name, NostreamSetting keys, NostreamSetting addresses) {
    return define(name, keys(keys), addresses(addresses));
  }

  List<String> defineAddresses(String name, NostreamSetting addresses) {
    return define(name, List.of(), addresses(addresses));
  }

  /** Defines the group even if every key is invalid: such a list admits nobody, and must stay. */
  List<String> defineKeys(String name, NostreamSetting keys) {
    if (keys.items().isEmpty()) {
      return List.of();
    }
    groups.putBlockLists(name, Map.of("pubkeys", keys(keys)));
    return List.of(name);
  }

  YamlWriter toYaml() {
    return groups;
  }

  /** Drops duplicates, since nostream lists an IPv4 address in its mapped form too. */
  static List<String> addresses(NostreamSetting list) {
    return list.items().stream()
        .flatMap(item -> item.as(GroupsConverter::address).stream())
        .distinct()
        .toList();
  }

  private List<String> define(String name, List<String> keys, List<String> addresses) {
    var members = new TreeMap<>(Map.of("pubkeys", keys, "ips", addresses));
    members.values().removeIf(List::isEmpty);
    if (members.isEmpty()) {
      return List.of();
    }
    groups.putBlockLists(name, members);
    return List.of(name);
  }

  private static List<String> keys(NostreamSetting list) {
    return list.items().stream()
        .flatMap(item -> item.as(text -> key(text, item)).stream())
        .distinct()
        .toList();
  }

  private static String key(String text, NostreamSetting item) {
    try {
      String key = Nip19Keys.key("npub", text);
      if (!key.equals(text)) {
        item.note("counts from now on; nostream matched only keys in lower-case hex");
      }
      return key;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("it is not a whole public key", e);
    }
  }

  private static String address(String text) {
    try {
      return IpRange.parse(text).toString();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("it is not an address", e);
    }
  }
}
