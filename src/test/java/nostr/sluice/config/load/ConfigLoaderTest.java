package nostr.sluice.config.load;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.describe.ConfigDescription;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.store.redis.connection.RedisUrl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a config means, however it is spelt and wherever its values come from. */
class ConfigLoaderTest {
  private static final String PLAIN =
      """
      listen: 0.0.0.0:80
      routes:
        - upstream: ws://my_relay:7777
          limits:
            - { name: notes, type: event, kinds: [1, 30000-39999], per: [ip, kind], rate: 30/min, algorithm: sliding_window }
      """;

  @TempDir Path folder;

  private Config load(byte[] file, Map<Flag, String> flags, Map<String, String> environment)
      throws Exception {
    return new ConfigLoader(Files.write(folder.resolve("sluice.yaml"), file), flags, environment)
        .load();
  }

  private Config load(String file) throws Exception {
    return load(file.getBytes(UTF_8), Map.of(), Map.of());
  }

  @Test
  void aLongListWithCommasLoadsInTime() throws Exception {
    String keys =
        IntStream.range(0, 20_000).mapToObj("%064x"::formatted).collect(Collectors.joining(","));
    String file = PLAIN + "groups: { members: { pubkeys: '${KEYS}' } }";

    Config config =
        assertTimeoutPreemptively(
            Duration.ofSeconds(15),
            () -> load(file.getBytes(UTF_8), Map.of(), Map.of("KEYS", keys)));

    assertThat(config.policy().groups().get(0).size()).hasValue(20_000);
  }

  static Stream<byte[]> spellings() {
    String json =
        """
        {
        \t"listen": ":80",
        \t"routes": [{"upstream": "WS://My_Relay:7777", "limits": [{"name": "notes", "type": ["EVENT"],
        \t\t"kinds": [1, "30000 - 39999"], "per": ["Kind", "IP"], "rate": "30 / minute", "algorithm": "Sliding-Window"}]}]
        }""";
    String anchored =
        """
        ---
        x-notes: &notes { type: event, kinds: "1, 30000-39999", rate: 1/s, algorithm: sliding_window }
        listen: '${UNSET:-0.0.0.0:80}'
        admin:
          # listen: 127.0.0.1:1
        routes:
        - upstream: ws://my_relay:7777   # a comment
          limits:
          - <<: *notes
            name: notes
            per: ip, kind
            rate: 30 per min
        """;
    return Stream.of(
        json.getBytes(UTF_8),
        anchored.getBytes(UTF_8),
        ("\uFEFF" + PLAIN.replace("\n", "\r\n")).getBytes(UTF_8),
        ("\uFEFF" + PLAIN).getBytes(UTF_16LE),
        ("\uFEFF" + PLAIN).getBytes(UTF_16BE),
        PLAIN.getBytes(UTF_16LE));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void ordinarySpellingsMeanTheSame(byte[] file) throws Exception {
    assertThat(ConfigDescription.of(load(file, Map.of(), Map.of())))
        .isEqualTo(ConfigDescription.of(load(PLAIN)));
  }

  @Test
  void aFlagBeatsItsVariableWhichBeatsTheFile() throws Exception {
    var environment =
        Map.of(
            "SLUICE_LISTEN",
            "127.0.0.1:2",
            "SLUICE_UPSTREAM",
            "wss://other.example",
            "SLUICE_REDIS",
            "");
    Config fromVariables = load(PLAIN.getBytes(UTF_8), Map.of(), environment);
    assertThat(fromVariables.server().listen().port()).isEqualTo(2);
    assertThat(fromVariables.redis()).isNull();
    assertThat(fromVariables.routes().get(0).relay().upstream()).hasToString("wss://other.example");
    assertThat(fromVariables.routes().get(0).policy().rules().all()).hasSize(1);
    assertThat(
            load(PLAIN.getBytes(UTF_8), Map.of(Flag.LISTEN, "127.0.0.1:3"), environment)
                .server()
                .listen()
                .port())
        .isEqualTo(3);
  }

  @Test
  void variablesAreFilledInAfterParsingAndOnlyOnce() throws Exception {
    String file =
        PLAIN
            + "redis:\n  url: redis://${HOST:-redis}\n  password: ${PASSWORD}$${x}\n  username: ${USER:-}\n  on_failure: open";
    RedisSettings redis =
        load(file.getBytes(UTF_8), Map.of(), Map.of("PASSWORD", " a: [b] #${HOST}")).redis();
    assertThat(redis.target().urls()).containsExactly(RedisUrl.parse("redis://redis:6379"));
    assertThat(redis.target().password()).isEqualTo(" a: [b] #${HOST}${x}");
    assertThat(redis.target().username()).isNull();
  }

  @Test
  void limitsThatAreLeftOutAreTheDefaultsAndAnEmptyListIsNone() throws Exception {
    assertThat(load("routes: [{upstream: 'ws://r'}]").routes().get(0).policy().rules().all())
        .extracting(Rule::name)
        .contains("events", "reads");
    assertThat(
            load("routes: [{upstream: 'ws://r', limits: []}]")
                .routes()
                .get(0)
                .policy()
                .rules()
                .all())
        .isEmpty();
  }

  @Test
  void aRuleFollowsRedisOnFailureUnlessItHasItsOwn() throws Exception {
    Config config =
        load(
            """
            redis: { url: 'redis://r', on_failure: open }
            routes:
              - upstream: ws://r
                limits:
                  - { name: a, type: req, per: ip, rate: 1/s }
                  - { name: b, type: req, per: ip, rate: 1/s, on_failure: closed }
            """);
    assertThat(config.routes().get(0).policy().rules().all())
        .extracting(Rule::onFailure)
        .containsExactly(OnFailure.OPEN, OnFailure.CLOSED);
  }

  @Test
  void itWarnsWhenAuthRestsOnTheClientsHost() throws Exception {
    assertThat(load("routes: [{upstream: 'ws://r', auth: proxy}]").warnings())
        .singleElement()
        .asString()
        .contains("public_urls");
    assertThat(load("routes: [{upstream: 'ws://r', auth: proxy, host: r.example}]").warnings())
        .isEmpty();
  }
}
