package nostr.sluice.nostream;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Nip19Keys;

/**
 * nostream's lists of keys and addresses, as groups. Each way to define one returns its name as a
 * list, or no name if nostream's list is empty.
 */
final class GroupsConverter {
  private final YamlWriter groups = new YamlWriter();

  List<String> define(String name, NostreamSetting keys, NostreamSetting addresses) {
    return define(name, keys(keys), addresses(addresses));
  }

  List<String> defineAddresses(String name, NostreamSetting addresses) {
    return define(name, List.of(), addresses(addresses));
  }

  /** A list of nothing but bad keys lets nobody in, and must not turn into no list at all. */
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

  /** nostream needs an IPv4 address in its mapped form too. Here the two are one. */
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
