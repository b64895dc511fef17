package nostr.sluice.config.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecificationVersion;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.ConfigReader;
import nostr.sluice.config.load.Flag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The schema takes what the loader takes, and both refuse the usual mistakes. */
class ConfigSchemaTest {
  private static Config load(String yaml) throws ConfigException {
    Map<Flag, String> flags =
        yaml.contains("upstream") ? Map.of() : Map.of(Flag.UPSTREAM, "ws://relay");
    return ConfigLoader.ofText(yaml, flags, Map.of("N", "5", "MODE", "json")).load();
  }

  @Test
  void theCopyInConfigIsCurrent() {
    assertThat(ShippedSchema.text())
        .withFailMessage("it is stale; run: ./sluice schema > %s", ShippedSchema.FILE)
        .isEqualTo(ConfigSchema.of(ConfigReader.SECTION));
  }

  @Test
  void itIsAValidSchemaOfDraft7() {
    var draft = SchemaLocation.of(SpecificationVersion.DRAFT_7.getDialectId());
    assertThat(
            ShippedSchema.REGISTRY
                .getSchema(draft)
                .validate(ShippedSchema.text(), InputFormat.JSON))
        .isEmpty();
  }

  @Test
  void aSettingHasItsDescriptionDefaultAndChoices() throws Exception {
    JsonNode sections = new ObjectMapper().readTree(ShippedSchema.text()).get("definitions");

    JsonNode level = sections.at("/log/properties/level");
    assertThat(level.get("description").asText()).isEqualTo("The lowest level that is logged.");
    assertThat(level.get("default").asText()).isEqualTo("info");
    assertThat(level.findValue("enum"))
        .map(JsonNode::asText)
        .containsExactly("debug", "info", "warn", "error");
    assertThat(sections.at("/client_ip/properties/ipv6_prefix/default").intValue()).isEqualTo(64);
    assertThat(sections.at("/routes/properties/probe/default").booleanValue()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ listen: ':7000', drain: 0, shadow: ALL, compression: Yes }",
        "{ drain: '0 s', shadow: true, timeouts: { idle: 1.5 Hours } }",
        "{ listen: '0.0.0.0:700${N}', log: { format: '${MODE}', level: '${UNSET:-warn}' } }",
        "{ log: , admin: { token: 12345678901234567890 }, state_dir: '' }",
        "{ $schema: sluice.schema.json, x-notes: [1], log: { x-why: { a: b } } }",
        "client_ip: { trusted_proxies: '10.0.0.0/8, ::1', ipv6_prefix: '${N}' }",
        "redis: { url: 'VALKEY://a, redis://:p,w@b', mode: Cluster, on_failure: local }",
        "groups: { empty: , x-men: { ips: 192.0.2.1 }, words: { phrases: ['a, b', 1000] } }",
        "routes: { upstream: 'ws://r', limits: { name: r, type: event, per: ip, rate: 1/s } }",
        "routes: [{ presets: 'default, spam', limits: [{ name: copies, enabled: off, burst: }] }]",
        "routes: [{ queue: no, probe: false, writers: [], readers: { groups: [], kinds: 4 } }]",
        "routes: [{ queue: { per: [subnet, pubkey], concurrency: 1_000 }, probe: { write: on } }]",
        "routes: [{ caps: { kinds: [0, '1, 7', 30000-39999, 5..6], message_bytes: 1.5 MB } }]",
        "routes: [{ caps: { filter_limit: '500', default_limit: relay, filters: '${N}' } }]",
        "routes: [{ caps: { min_pow: [{ kinds: 1, min: 0 }, { kinds: 7, max: 8 }, 20] } }]",
        "routes: [{ caps: { past_skew: { only: anonymous, max: 1d }, filters: [none] } }]",
        "routes: [{ limits: [{ name: 1, type: 'Req, COUNT', per: IP, rate: 30 per minute }] }]",
        "routes: [{ limits: [{ name: r, type: event, per: [tag.e, ip], rate: '${N}/10s' }] }]",
        "routes: [{ limits: [{ name: r, type: req, per: ip, rate: 1/s, algorithm: sliding-window }] }]",
        "routes: [{ limits: [{ name: r, type: req, per: ip, cost: time, rate: 6s/min, burst: 10s }] }]",
        "routes: [{ limits: [{ name: r, type: download, per: ip, rate: 1MiB/s, burst: 2MiB }] }]"
      })
  void everySpellingThatLoadsFitsTheSchema(String yaml) throws ConfigException {
    assertThat(load(yaml).routes()).hasSize(1);
    assertThat(ShippedSchema.errorsIn(yaml)).isEmpty();
  }

  @Test
  void aMergeKeyMayBringARequiredSetting() throws ConfigException {
    String yaml =
        """
        x-rule: &rule { name: notes, type: event, per: ip }
        x-groups: &groups { office: { ips: 192.0.2.0/24 } }
        groups: { <<: *groups }
        routes: [{ limits: [{ <<: *rule, rate: 1/s }] }]
        """;

    assertThat(load(yaml).routes()).hasSize(1);
    assertThat(ShippedSchema.errorsIn(yaml)).isEmpty();
    assertThat(ShippedSchema.errorsWithoutMerging(yaml)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          lisen: ':7447'                                      | 'lisen'
          limits: []                                          | 'limits'
          listen: 7447                                        | /listen
          drain: 10                                           | /drain
          shadow: maybe                                       | /shadow
          log: { level: verbose }                             | /log/level
          log: { level: $LEVEL }                              | /log/level
          timeouts: { idle: 2 weeks }                         | /timeouts/idle
          client_ip: { ipv6_prefix: 129 }                     | /client_ip/ipv6_prefix
          redis: 'redis://r'                                  | /redis
          redis: { url: 'r:6379', on_failure: open }          | /redis/url
          tls: { cert: a.pem }                                | 'key'
          bans: { duration: 1h }                              | 'after'
          groups: [office]                                    | /groups
          groups: { g: { pubkey: a } }                        | 'pubkey'
          groups: { g: { follows: { of: [] }, depth: 2 } }    | 'depth'
          routes: [{ upstream: 'http://r' }]                  | /routes/0/upstream
          routes: [{ path: inbox }]                           | /routes/0/path
          routes: [{ presets: [spma] }]                       | /routes/0/presets/0
          routes: [{ caps: { filters: none } }]               | /routes/0/caps/filters
          routes: [{ caps: { kinds: [note] } }]               | /routes/0/caps/kinds/0
          routes: [{ caps: { kinds: [70000] } }]              | /routes/0/caps/kinds/0
          routes: [{ caps: { filters: [{ kinds: 1, max: 1 }] } }] | 'kinds'
          routes: [{ queue: { per: author } }]                | /routes/0/queue/per
          routes: [{ limits: [{ type: req, per: ip, rate: 1/s }] }] | 'name'
          routes: [{ limits: [{ name: r, rate: 30 }] }]       | /routes/0/limits/0/rate
          routes: [{ limits: [{ name: r, per: country }] }]   | /routes/0/limits/0/per
          routes: [{ limits: [{ name: r, type: 'req, evnet' }] }] | /routes/0/limits/0/type
          """)
  void aUsualMistakeFitsNeither(String yaml, String named) {
    assertThatThrownBy(() -> load(yaml)).isInstanceOf(ConfigException.class);
    assertThat(ShippedSchema.errorsIn(yaml)).anyMatch(error -> error.contains(named));
  }
}
