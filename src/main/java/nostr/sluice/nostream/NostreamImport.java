package nostr.sluice.nostream;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.config.yaml.YamlParser;
import nostr.sluice.nostr.RelayUrl;

/**
 * A Sluice config for a nostream settings file.
 *
 * @param notes what did not carry over, or works differently now
 */
public record NostreamImport(String config, List<String> notes) {
  private static final Set<String> SECTIONS = Set.of("limits", "network", "info");

  public static NostreamImport of(Path file, Upstream upstream) throws ConfigException {
    if (!(YamlParser.read(file) instanceof YamlNode.Mapping root)
        || Collections.disjoint(root.values().keySet(), SECTIONS)) {
      throw new ConfigException(
          file + ": has no limits, network or info section; is it nostream's settings.yaml?");
    }
    var notes = new ImportNotes();
    NostreamSetting settings = NostreamSetting.root(root, notes);
    NostreamSetting limits = settings.at("limits");
    NostreamSetting network = settings.at("network");
    var groups = new GroupsConverter();

    var route = new YamlWriter().put("upstream", upstream.toString());
    route.put(
        "public_urls", settings.at("info.relay_url").as(NostreamImport::url).stream().toList());
    convertAccessLists(limits, groups, route);
    route.put("caps", CapsConverter.of(limits, network));
    route.putAll("limits", new RateLimitsConverter(limits, groups).rules());

    YamlWriter config =
        new YamlWriter()
            .put("client_ip", clientIp(network))
            .put("groups", groups.toYaml())
            .putAll("routes", List.of(route));
    noteUnconverted(root, limits, network, notes);
    return new NostreamImport(
        "# Imported from nostream's settings.\n" + config.block(), notes.lines());
  }

  private static void convertAccessLists(
      NostreamSetting limits, GroupsConverter groups, YamlWriter route) {
    route.put(
        "block",
        groups.define(
            "blocked", limits.at("event.pubkey.blacklist"), limits.at("connection.ipBlacklist")));
    route.put("writers", groups.defineKeys("writers", limits.at("event.pubkey.whitelist")));
  }

  private static YamlWriter clientIp(NostreamSetting network) {
    NostreamSetting trusted = network.at("trustedProxies");
    NostreamSetting named = network.renamed("remoteIpHeader", "remote_ip_header");
    Optional<String> header = named.as(NostreamImport::headerName);
    if (header.isEmpty()) {
      named.note(
          "names no header, so no proxy is trusted; if a reverse proxy such as nginx or Caddy is in"
              + " front, put its address in client_ip.trusted_proxies, or all clients count as one");
      trusted.skip("nostream ignores it without network.remoteIpHeader");
      return new YamlWriter();
    }
    List<String> proxies = GroupsConverter.addresses(trusted);
    if (proxies.isEmpty()) {
      trusted.note(
          "names no proxy, so only loopback is trusted; put yours in client_ip.trusted_proxies");
      proxies = List.of("127.0.0.1", "::1");
    }
    return new YamlWriter().put("header", header.get()).put("trusted_proxies", proxies);
  }

  private static void noteUnconverted(
      YamlNode.Mapping root, NostreamSetting limits, NostreamSetting network, ImportNotes notes) {
    for (String own : List.of("invoice", "admissionCheck", "admin")) {
      limits.at(own).skip("it guards nostream's own web pages, so keep it there");
    }
    for (String own : List.of("retention", "pubkey.minBalance")) {
      limits.at("event." + own).skip("it needs nostream's database, so keep it there");
    }
    limits.noteUnread();
    network.noteUnread();
    List<String> others =
        root.values().keySet().stream().filter(key -> !SECTIONS.contains(key)).toList();
    if (!others.isEmpty()) {
      notes.add(
          new SourceLocation(root.location().source(), 0),
          "these stay with nostream: " + String.join(", ", others));
    }
  }

  private static String url(String text) {
    if (text.contains("$") || RelayUrl.host(text).isEmpty()) {
      throw new IllegalArgumentException("it is not a URL");
    }
    return text;
  }

  private static String headerName(String text) {
    if (!text.matches("[\\w-]+")) {
      throw new IllegalArgumentException("it is not a header's name");
    }
    return text;
  }
}
