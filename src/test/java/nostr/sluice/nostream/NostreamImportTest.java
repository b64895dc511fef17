package nostr.sluice.nostream;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NostreamImportTest {
  private static final String FRIEND = "ab".repeat(32);
  private static final String PEST = "cd".repeat(32);
  private static final String SETTINGS =
      """
      info: { relay_url: wss://relay.example.com, name: Example }
      payments: { enabled: true }
      network:
        maxPayloadSize: 131072
        remoteIpHeader: x-forwarded-for
        trustedProxies: [127.0.0.1, "::ffff:127.0.0.1"]
      limits:
        rateLimiter: { strategy: sliding_window }
        invoice: { rateLimits: [{ period: 60000, rate: 3 }] }
        connection:
          rateLimits: [{ period: 1000, rate: 12 }]
          ipWhitelist: ["::1"]
          ipBlacklist: [203.0.113.9]
        message:
          rateLimits: [{ description: all of them, period: 90000, rate: 240 }]
        client:
          subscription: { maxSubscriptions: 10, maxFilters: 0, maxFilterValues: 900, maxLimit: 500, minPrefixLength: 4 }
        event:
          eventId: { minLeadingZeroBits: 0 }
          kind: { whitelist: [], blacklist: [4, [40, 49]] }
          pubkey: { minBalance: 0, minLeadingZeroBits: 0, whitelist: [], blacklist: [%s] }
          createdAt: { maxPositiveDelta: 900, maxNegativeDelta: 0 }
          content:
            - { maxLength: 9000 }
            - { maxLength: 300, kinds: [1, [30000, 9007199254740991]] }
          rateLimits:
            - { kinds: [1, [5, 7]], period: 60000, rate: 2 }
            - { period: 3600000, rate: 720 }
          whitelists: { pubkeys: [%s], ipAddresses: [192.0.2.1] }
      """
          .formatted(PEST, FRIEND);

  @TempDir Path folder;

  /** Whatever goes in, what comes out must load without a warning. */
  private NostreamImport convert(byte[] settings, String upstream)
      throws IOException, ConfigException {
    var conversion =
        NostreamImport.of(
            Files.write(folder.resolve("settings.yaml"), settings), Upstream.parse(upstream));
    Path config = Files.writeString(folder.resolve("sluice.yaml"), conversion.config());
    assertThat(new ConfigLoader(config, Map.of(), Map.of()).load().warnings()).isEmpty();
    return conversion;
  }

  private NostreamImport convert(String settings) throws IOException, ConfigException {
    return convert(settings.getBytes(UTF_8), "ws://relay:8008");
  }

  @Test
  void limitsListsCapsAndProxiesCarryOver() throws Exception {
    NostreamImport conversion = convert(SETTINGS);

    assertThat(conversion.config())
        .isEqualTo(
            """
            # Imported from nostream's settings.
            client_ip:
              header: x-forwarded-for
              trusted_proxies: [127.0.0.1]
            groups:
              blocked:
                ips:
                  - 203.0.113.9
                pubkeys:
                  - %s
              free_connections:
                ips:
                  - "::1"
              free_events:
                ips:
                  - 192.0.2.1
                pubkeys:
                  - %s
            routes:
              - upstream: "ws://relay:8008"
                public_urls: ["wss://relay.example.com"]
                block: [blocked]
                caps:
                  message_bytes: 131072
                  subscriptions: 10
                  filter_values: 900
                  filter_limit: 500
                  default_limit: relay
                  future_skew: 15min
                  except_kinds: [4, 40-49]
                  content_length:
                    - { max: 300, kinds: [1, 30000-65535] }
                    - { max: 9000 }
                limits:
                  - { name: connections-1, type: connect, per: ip, rate: 12/s, algorithm: sliding_window, except: [free_connections] }
                  - { name: messages-1, type: message, per: ip, rate: 240/90s, algorithm: sliding_window }
                  - { name: events-1, type: event, kinds: [1, 5-7], per: author, rate: 2/min, algorithm: sliding_window, except: [free_events] }
                  - { name: events-2, type: event, per: author, rate: 720/hour, algorithm: sliding_window, except: [free_events] }
            """
                .formatted(PEST, FRIEND));
    assertThat(conversion.notes())
        .map(note -> note.substring(folder.toString().length() + 1))
        .containsExactly(
            "settings.yaml: these stay with nostream: payments",
            "settings.yaml:9: limits.invoice: not carried over: it guards nostream's own web pages, so keep it there",
            "settings.yaml:17: limits.client.subscription.minPrefixLength: not carried over: Sluice has no such setting, or it is misspelt");
  }

  @Test
  void theConfigLimitsClientsAsTheSettingsSay() throws Exception {
    Signer alice = Signer.random();
    try (var relay = new TestRelay();
        var sluice = TestSluice.start(convert(SETTINGS.getBytes(UTF_8), relay.url()).config());
        TestSocket stranger = sluice.connectFrom("198.51.100.1");
        TestSocket exempt = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcomes(stranger.ask(many(5, i -> note(alice)))))
          .isEqualTo(Map.of("ok", 2, "rate-limited", 3));
      assertThat(outcomes(exempt.ask(many(5, i -> note(alice))))).isEqualTo(Map.of("ok", 5));
      assertThat(outcome(exempt.ask(event(alice, 42)))).isEqualTo("blocked");
      assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 203.0.113.9")).isEqualTo(403);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          strategy: sliding_window | strategy: ewma          | nostream's EWMA was stricter than its numbers
          strategy: sliding_window | strategy: leaky         | strategy: not carried over: it is neither
          rate: 720                | rate: 0                 | event.rateLimits[1]: not carried over: it needs a rate
          rate: 720                | rate: 7.5               | event.rateLimits[1]: not carried over: it needs a rate
          period: 90000            | periode: 90000          | message.rateLimits[0]: not carried over
          period: 90000            | period: 99999999999999  | period: is cut down to
          description: all of them | types: [REQ]            | message.rateLimits[0].types: not carried over
          message:                 | mesage:                 | limits.mesage: not carried over
          message:                 | mesage:                 | message.rateLimits: is not in the file
          kinds: [1, [5, 7]]       | kinds: []               | rateLimits[0]: not carried over: it matches no kind
          [5, 7]                   | [7, 5]                  | kinds[1]: not carried over: it is no kind
          [5, 7]                   | [5, 6, 7]               | kinds[1]: not carried over: it is no kind
          { whitelist: [],         | { whitelist: [npub1x],  | event.kind: not carried over: it leaves no kind
          ["::1"]                  | [localhost]             | ipWhitelist[0]: not carried over: it is not an address
          maxNegativeDelta: 0      | maxNegativeDelta: 1e9   | maxNegativeDelta: not carried over: Sluice takes at most
          0, minLeadingZeroBits: 0 | 0, minLeadingZeroBits: 8 | pubkey.minLeadingZeroBits: not carried over
          maxLimit: 500            | maxLimit: [500]         | maxLimit: not carried over: it is not a single value
          { minLeadingZeroBits: 0 } | 12                     | event.eventId: not carried over: it does not hold
          remoteIpHeader           | header                  | trustedProxies: not carried over: nostream ignores it
          remoteIpHeader           | header                  | if a reverse proxy such as nginx or Caddy is in front
          maxFilters: 0            | maxFilters: 0, maximumFilters: 5 | maximumFilters: not carried over: it is an older name
          trustedProxies           | proxies                 | only loopback is trusted
          """)
  void nothingIsDroppedInSilence(String from, String to, String note) throws Exception {
    assertThat(convert(SETTINGS.replace(from, to)).notes()).anyMatch(line -> line.contains(note));
  }

  @ParameterizedTest
  @CsvSource({
    "remoteIpHeader, remote_ip_header",
    "maxPayloadSize, max_payload_size",
    "maxSubscriptions, maximumCount",
    "maxFilters, maximumFilters",
    "maxPositiveDelta, maximumPositiveDelta",
    "maxNegativeDelta, maximumNegativeSkew",
    "{ minLeadingZeroBits, { minimumZeroBits"
  })
  void anOlderNameMeansTheSame(String name, String older) throws Exception {
    String settings = SETTINGS.replace(name + ": 0", name + ": 7");
    NostreamImport conversion = convert(settings.replace(name, older));

    assertThat(conversion.config()).isEqualTo(convert(settings).config());
    assertThat(conversion.notes())
        .filteredOn(note -> note.contains(older.replace("{ ", "")))
        .singleElement()
        .asString()
        .contains("is an older name");
  }

  @Test
  void aKeyMayBeALink() throws Exception {
    assertThat(convert(SETTINGS.replace(PEST, "'nostr:" + PEST + "'")).config()).contains(PEST);
  }

  @Test
  void aWhitelistOfBadKeysStillLetsNobodyWriteAndIsNotRepeated() throws Exception {
    NostreamImport conversion =
        convert(SETTINGS.replace("0, whitelist: []", "0, whitelist: [nsec1secret]"));

    assertThat(conversion.config()).contains("writers: [writers]", "pubkeys: []");
    assertThat(conversion.notes()).anyMatch(note -> note.endsWith("it is not a whole public key"));
    assertThat(conversion.toString()).doesNotContain("secret");
  }

  @Test
  void jsonInUtf16WithoutRateLimitsGivesNoneAndNotTheDefaults() throws Exception {
    byte[] json =
        "\uFEFF{\r\n\t\"limits\": {\"event\": {\"content\": {\"maxLength\": 50}}}}"
            .getBytes(UTF_16LE);

    assertThat(convert(json, "ws://relay").config()).contains("- { max: 50 }", "limits: []");
  }

  @ParameterizedTest
  @CsvSource({
    "'', is it nostream's",
    "'routes: []', is it nostream's",
    "'limits: [', not valid YAML"
  })
  void anotherFileIsAnError(String text, String cause) {
    assertThatThrownBy(() -> convert(text))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(cause);
  }
}
