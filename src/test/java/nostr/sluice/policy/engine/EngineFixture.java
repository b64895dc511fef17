package nostr.sluice.policy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.many;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import nostr.sluice.config.Config;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.limit.LocalLeaseStore;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.store.memory.MemoryStore;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;

/** The real engine and memory store under a real config, on a fake clock and without sockets. */
abstract class EngineFixture implements PolicySource, RuleListener {
  final Signer alice = Signer.random();
  final Signer bob = Signer.random();
  final FakeClock clock = new FakeClock();
  final FingerprintSecret secret = new FingerprintSecret(new ReplicaBroadcast());
  final MemoryStore store = new MemoryStore(clock::millis, 16 << 20);

  /** What the listener was told, such as "delayed reads". */
  final List<String> heard = new ArrayList<>();

  @TempDir Path folder;
  Config config;
  @Nullable WritePolicy plugin;

  final BanRegistry bans =
      new BanRegistry(() -> config.policy().bans(), new ReplicaBroadcast(), clock, ban -> {});
  final ConnectionLimiter connections =
      new ConnectionLimiter(new LocalLeaseStore(), new LocalLeaseStore());
  final PolicyEngine engine =
      new PolicyEngine(
          store, clock, secret, bans, connections, route -> Optional.ofNullable(plugin));
  final Client client = from("192.0.2.1");

  /** Puts a route with these rules in force, as a start or a reload does. */
  void limit(String... rules) {
    configure("limits: [" + String.join(", ", rules) + "]", "");
  }

  /** The route's settings are in YAML's flow style, and the others are top-level lines. */
  void configure(String route, String others) {
    String yaml = "routes: [{ upstream: 'ws://relay', " + route + " }]\n" + others;
    try {
      Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml);
      config = new ConfigLoader(file, Map.of(), Map.of()).load();
    } catch (IOException | ConfigException e) {
      throw new IllegalStateException(e);
    }
    engine.retryDelayed();
  }

  static Client from(String address) {
    return new Client(IpAddress.parse(address).orElseThrow(), 64);
  }

  static Client authenticated(Signer key) {
    Client client = from("203.0.113.1");
    client.authenticate(key.pubkey(), true);
    return client;
  }

  static AdmissionRequest request(Client sender, String message) {
    byte[] utf8 = message.getBytes(UTF_8);
    return AdmissionRequest.of(sender, ClientMessage.parse(utf8), utf8.length);
  }

  Future<Verdict> decide(Client sender, String message) {
    return engine.decide(this, request(sender, message));
  }

  String send(Client sender, String message) {
    return outcome(decide(sender, message));
  }

  String send(String message) {
    return send(client, message);
  }

  /** How many of these messages had each outcome. */
  Map<String, Integer> send(Client sender, int count, IntFunction<String> message) {
    var counts = new HashMap<String, Integer>();
    many(count, message).forEach(each -> counts.merge(send(sender, each), 1, Integer::sum));
    return counts;
  }

  /** The connection stays open until {@code closed} completes. */
  String connect(Client sender, Future<?> closed) {
    return outcome(
        engine.connect(this, AdmissionRequest.of(sender, RequestType.CONNECT, 0), closed));
  }

  String connect(Client sender) {
    return connect(sender, Future.succeededFuture());
  }

  /** "ok", "waiting", or the prefix of the reason, such as "rate-limited". */
  static String outcome(Future<Verdict> verdict) {
    return reason(verdict).split(":", 2)[0];
  }

  static String reason(Future<Verdict> verdict) {
    if (!verdict.isComplete()) {
      return "waiting";
    }
    assertThat(verdict.cause()).isNull();
    return verdict.result() instanceof Verdict.Refusal refusal ? refusal.reason() : "ok";
  }

  @Override
  public Policy policy() {
    return config.routes().get(0).policy();
  }

  @Override
  public RuleListener listener() {
    return this;
  }

  @Override
  public void onShadowCount(Rule rule, AdmissionRequest request, Verdict verdict) {
    heard.add((verdict instanceof Verdict.Limited ? "over " : "under ") + rule.name());
  }

  @Override
  public void onDelay(Rule rule) {
    heard.add("delayed " + rule.name());
  }

  @Override
  public void onDryRunRefusal(DryRunStep step) {
    heard.add("dry run " + step);
  }
}
