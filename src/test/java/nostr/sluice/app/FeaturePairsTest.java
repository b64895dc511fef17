package nostr.sluice.app;

import static java.util.concurrent.TimeUnit.SECONDS;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.vertx.core.json.JsonArray;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.PluginScript;
import nostr.sluice.testing.RecordingClient;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each pair of features against two polite clients and a flooder, in an order that a seed
 * picks. {@code -Dpairs.seed=N} tries another.
 */
class FeaturePairsTest {
  private static final long SEED = Long.getLong("pairs.seed", 1);
  private static final int STEPS = 12;

  enum Feature {
    RELOAD,
    BANS,
    DELAY,
    PLUGIN,
    SHADOW,
    AUTH,
    REDIS_FAULTS,
    STOP
  }

  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose RedisServer redis;
  @AutoClose TestSluice sluice;
  @TempDir Path folder;

  private Set<Feature> features;
  private Random random;
  private String plugin;
  private boolean redisIsUp = true;

  static Stream<Arguments> pairs() {
    return Stream.of(Feature.values())
        .flatMap(
            one ->
                Stream.of(Feature.values())
                    .filter(other -> one.compareTo(other) < 0)
                    .map(other -> arguments(one, other)));
  }

  @ParameterizedTest(name = "{0} with {1}")
  @MethodSource("pairs")
  void eachEventGetsOneOkAndAPoliteClientIsNeverRefusedOrClosed(Feature one, Feature other)
      throws Exception {
    features = EnumSet.of(one, other);
    random = new Random(SEED + (one.name() + other.name()).hashCode());
    plugin = PluginScript.in(folder);
    redis = has(Feature.REDIS_FAULTS) ? RedisServer.start() : null;
    sluice = TestSluice.onRealClock(config("main", true));
    Signer alice = Signer.random();
    Signer bob = Signer.random();

    try (RecordingClient first = connect("192.0.2.1", alice);
        RecordingClient second = connect("2001:db8::1", bob);
        RecordingClient flooder = connect("198.51.100.1", Signer.random())) {
      int floodAt = random.nextInt(STEPS);
      for (int step = 0; step < STEPS; step++) {
        if (step == floodAt) {
          flooder.publish(many(150, i -> junk()));
        }
        first.publish(many(random.nextInt(5), i -> note(alice)));
        second.send(req("s" + random.nextInt(3)));
        second.publish(List.of(note(bob)));
        disturb();
      }
      List<RecordingClient> polite = List.of(first, second);
      Stream.of(first, second, flooder).forEach(RecordingClient::awaitAnswers);

      for (RecordingClient client : polite) {
        assertThat(client.outcomes()).containsOnlyKeys("ok");
        assertThat(client.end()).isNotDone();
        assertThat(relay.received().stream().filter(client.published()::contains))
            .containsExactlyElementsOf(client.published());
      }
      checkTheFlooder(flooder);
      if (has(Feature.STOP)) {
        stopUnder(polite);
      }
      for (RecordingClient client : List.of(first, second, flooder)) {
        assertThat(client.acknowledged())
            .containsExactlyInAnyOrderElementsOf(
                client.published().stream().map(NostrMessages::idOf).toList());
      }
      assertThat(log.lines("ERROR")).isEmpty();
    }
  }

  private boolean has(Feature feature) {
    return features.contains(feature);
  }

  /** A polite client keeps to the rule "notes". Only the rule "pace" may slow it. */
  private String config(String name, boolean pacer) {
    var rules = new ArrayList<>(List.of("{ name: notes, type: event, per: ip, rate: 100/hour }"));
    if (has(Feature.DELAY) && pacer) {
      rules.add(
          "{ name: pace, type: [event, req], per: ip, rate: 300/s, burst: 3, action: delay, max_delay: 20s }");
    }
    if (has(Feature.AUTH)) {
      rules.add("{ name: keys, type: event, per: pubkey, rate: 100/hour }");
    }
    return TestSluice.config(
            relay,
            "name: " + name,
            "public_urls: wss://relay.example.com",
            "limits: " + rules,
            "caps: { kinds: 1 }",
            has(Feature.AUTH) ? "auth: proxy\nreaders: authenticated" : "",
            has(Feature.PLUGIN) ? plugin : "")
        + "drain: 0\n"
        + (has(Feature.BANS) ? "bans: { after: 10/min }\n" : "")
        + (has(Feature.SHADOW) ? "shadow: all\n" : "")
        + (redis == null
            ? ""
            : "redis: { url: '%s', on_failure: local, timeout: 1s }".formatted(redis.url()));
  }

  private RecordingClient connect(String address, Signer key) {
    TestSocket wire = sluice.connectFrom(address);
    if (has(Feature.AUTH)) {
      assertThat(outcome(wire.ask(auth(key, new JsonArray(wire.next()).getString(1)))))
          .isEqualTo("ok");
    }
    return new RecordingClient(wire);
  }

  private String junk() {
    return switch (random.nextInt(4)) {
      case 0 -> forged(note(Signer.random()));
      case 1 -> event(Signer.random(), 7);
      case 2 -> PluginScript.forbiddenNote();
      default -> note(Signer.random());
    };
  }

  private void disturb() {
    if (has(Feature.RELOAD) && random.nextBoolean()) {
      assertThat(
              sluice.reload(
                  config(random.nextBoolean() ? "main" : "renamed", random.nextBoolean())))
          .isTrue();
    }
    if (has(Feature.REDIS_FAULTS) && random.nextInt(3) == 0) {
      if (!redisIsUp) {
        redis.restart();
        redisIsUp = true;
      } else if (random.nextBoolean()) {
        redis.command("FLUSHALL");
      } else {
        redis.stop();
        redisIsUp = false;
      }
    }
  }

  private void checkTheFlooder(RecordingClient flooder) throws Exception {
    if (has(Feature.SHADOW)) {
      assertThat(flooder.outcomes()).containsOnlyKeys("ok");
      assertThat(sluice.statusFrom("198.51.100.1")).isEqualTo(101);
      return;
    }
    assertThat(flooder.outcomes()).containsKey("blocked");
    if (has(Feature.BANS)) {
      assertThat(flooder.end().get(30, SECONDS)).isEqualTo("1008 banned");
    }
    if (has(Feature.PLUGIN)) {
      assertThat(relay.received()).noneMatch(message -> message.contains("forbidden"));
    }
  }

  /** What is under way at a stop may be told to come back, but is answered. */
  private void stopUnder(List<RecordingClient> polite) {
    polite.forEach(client -> client.publish(many(30, i -> note(Signer.random()))));
    sluice.drain();
    for (RecordingClient client : polite) {
      assertThat(client.end()).succeedsWithin(TestSocket.TIMEOUT).isEqualTo("1012 restarting");
      assertThat(client.outcomes().keySet()).isSubsetOf("ok", "error");
    }
  }
}
