package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.GROUP_NAMES;
import static nostr.sluice.config.bind.ValueTypes.TEXT;
import static nostr.sluice.config.bind.ValueTypes.choice;
import static nostr.sluice.config.bind.ValueTypes.text;
import static nostr.sluice.config.bind.ValueTypes.textLike;

import java.util.Arrays;
import java.util.List;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.config.ProbeSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.nostr.RelayUrl;

/** The settings of one entry in {@code routes}. */
final class RouteDefinitions {
  static final SectionDefinition SECTION = new SectionDefinition().including(PolicyReader.SECTION);

  /** A flag may give it, so the schema does not require it. */
  static final Definition<Upstream> UPSTREAM =
      SECTION.optional(
          "upstream",
          Upstream.TYPE,
          "The relay, such as ws://127.0.0.1:7777. A path here replaces the route's prefix. Required.");

  static final Definition<String> NAME =
      SECTION.withDefault(
          "name",
          TEXT,
          "main",
          "Names the route's counters and metrics. Each of several routes needs one.");
  static final Definition<String> HOST =
      SECTION.optional(
          "host", text(RouteDefinitions::host), "The Host that the route serves. Default: any.");
  static final Definition<List<String>> PATH =
      SECTION.withDefault(
          "path",
          textLike("/.*", "a path such as /inbox", RouteDefinitions::path),
          "/",
          "The prefix that the route serves, by whole segments.");
  static final Definition<Boolean> PRESERVE_HOST =
      SECTION.optional(
          "preserve_host",
          BOOLEAN,
          "Send the relay the client's Host, not its own. Default: true for a ws:// upstream.");
  static final Definition<String> PUBLIC_URLS =
      SECTION.optional(
          "public_urls",
          text(RouteDefinitions::publicHost).list(),
          "The URLs that clients use. A NIP-42 AUTH must name one of their hosts.");
  static final Definition<Route.Challenger> AUTH =
      SECTION.withDefault(
          "auth", choice(Route.Challenger.class), "relay", "Who sends the NIP-42 challenge.");
  static final Definition<Boolean> REWRITE_REPLIES =
      SECTION.withDefault(
          "rewrite_replies",
          BOOLEAN,
          "true",
          "Give the relay's own rate limits the standard prefix.");
  static final Definition<Boolean> COMPRESSION =
      SECTION.optional(
          "compression",
          BOOLEAN,
          "Offer permessage-deflate to this route's clients. Default: as at the top level.");
  static final Definition<String> PRESETS =
      SECTION.optional(
          "presets",
          Presets.NAME.list(),
          "The built-in rules that limits changes and adds to. A route without limits has the preset default.");
  static final Definition<?> LIMITS =
      SECTION.section(
          "limits",
          Shape.oneOrMore(RuleDefinitions.SECTION),
          "The rate limits. Without presets they replace the default limits, and [] is no limit at all.");
  static final Definition<Boolean> QUEUE =
      SECTION.optional(
          "queue",
          BOOLEAN.or(QueueReader.SECTION),
          "The fair queue for reads. Default: on with presets, or with a rule that has cost: time.");
  static final Definition<String> MANAGERS =
      SECTION.optional(
          "managers",
          GROUP_NAMES,
          "The groups whose keys may ban and allow from a Nostr client, through NIP-86.");
  static final Definition<Boolean> PROBE =
      SECTION.withDefault(
          "probe",
          BOOLEAN.or(ProbeSettings.SECTION),
          "true",
          "The health check of the relay. false sends none, and takes the relay to be reachable.");
  static final Definition<?> PLUGIN =
      SECTION.section(
          "plugin",
          PluginSettings.SECTION,
          "A write-policy plugin: a program that accepts or rejects each event.");

  private RouteDefinitions() {}

  private static String host(String text) {
    return RelayUrl.host(text)
        .filter(host -> host.equalsIgnoreCase(text.replaceFirst("\\.$", "")))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "must be one host name, without scheme, port or wildcard; try relay.example.com"));
  }

  private static String publicHost(String text) {
    return RelayUrl.host(text)
        .orElseThrow(
            () -> new IllegalArgumentException("is not a URL; try wss://relay.example.com"));
  }

  private static List<String> path(String text) {
    List<String> segments = Arrays.stream(text.split("/", -1)).filter(s -> !s.isEmpty()).toList();
    if (!text.matches("/[^?#*%\\\\]*") || segments.contains(".") || segments.contains("..")) {
      throw new IllegalArgumentException(
          "must be a plain prefix that starts with a slash, such as /inbox");
    }
    return segments;
  }
}
