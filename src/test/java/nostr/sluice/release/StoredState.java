package nostr.sluice.release;

import static java.util.concurrent.CompletableFuture.supplyAsync;
import static java.util.stream.Collectors.toMap;
import static nostr.sluice.release.Visitor.steady;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Stream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;

/** Has a release fill a Redis with counters and bans, and observes what a build makes of them. */
final class StoredState {
  private static final Signer ALICE = Signer.parse("1".repeat(64));
  private static final String BANNED = "198.51.100.1";
  private static final String BANNED_V6 = "2001:db8:bad::1";
  private static final String UNBANNED = "198.51.100.2";
  private static final String FLOODER = "198.51.100.3";
  private static final String NEARLY_BANNED = "198.51.100.4";
  private static final String CONNECTED = "198.51.100.5";

  /** Each has its own address, so that their refusals do not add up to a ban. */
  private static final List<Budget> BUDGETS =
      List.of(
          new Budget("ip", "192.0.2.1", () -> req("a")),
          new Budget("ipv6", "2001:db8:1:2::3", () -> req("a")),
          new Budget("subnet", "192.0.2.3", () -> req("a")),
          new Budget("route", "192.0.2.4", () -> req("a")),
          new Budget("pubkey", "192.0.2.5", () -> req("a")),
          new Budget("author", "192.0.2.6", () -> note(ALICE)),
          new Budget("kind", "192.0.2.7", () -> note(ALICE)),
          new Budget("pair", "192.0.2.8", () -> note(ALICE)),
          new Budget("filters", "192.0.2.9", () -> "[\"REQ\",\"a\",{},{}]"),
          new Budget("bytes", "192.0.2.10", () -> req("a")));

  /** Who may be in {@code members.txt}. */
  private static final List<String> LIST_QUERIES =
      List.of(
          "pubkey=npub10xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqpkge6d",
          "pubkey=c6047f9441ed7d6d3045406e95c07cd85c778e4b8cef3ca7abac09b95c709ee5",
          "ip=203.0.113.7",
          "ip=203.0.113.8",
          "ip=203.0.113.255",
          "ip=2001:db8:aaaa:1::1");

  private StoredState() {}

  private record Budget(String route, String address, Supplier<String> message) {
    String query() {
      return "ip=" + address + "&pubkey=" + ALICE.pubkey();
    }

    TestSocket connect(RunningSluice sluice) {
      var visitor = new Visitor(sluice, route, address);
      return route.equals("pubkey") ? visitor.connectAs(ALICE) : visitor.connect();
    }
  }

  /** Spends a part of each budget, makes bans, and saves the keys that the release wrote. */
  static void save(Build release, Recording recording) throws IOException {
    Event replayed = eventToReplay();
    try (var relay = new TestRelay();
        var redis = RedisServer.start()) {
      List<String> dump =
          release.serve(
              recording.config("stored.yaml", relay, redis),
              sluice -> {
                spend(sluice, replayed);
                ban(sluice);
                await().until(() -> journal(redis).contains(FLOODER));
                TestSocket leaseHolder = new Visitor(sluice, "leases", CONNECTED).connect();
                try (leaseHolder) {
                  return RedisDump.of(redis).lines();
                }
              });
      Files.write(recording.file("redis.tsv"), dump);
      Files.write(recording.file("replayed-event.txt"), List.of(replayed.id()));
    }
  }

  static List<String> observe(Build build, Recording recording) throws IOException {
    // A marker counts only while its event is new, and a new date gives the event another id.
    Event replayed = eventToReplay();
    String recordedId = recording.lines("replayed-event.txt").get(0);
    RedisDump dump =
        new RedisDump(recording.lines("redis.tsv"))
            .replace(recordedId.substring(0, 32), replayed.id().substring(0, 32));
    try (var relay = new TestRelay();
        var redis = RedisServer.start()) {
      Duration shift = dump.restoreInto(redis);
      return build.serve(
          recording.config("stored.yaml", relay, redis),
          sluice -> {
            await().until(() -> sluice.api("GET /api/bans").getInteger("total") > 0);
            var seen = new ArrayList<String>();
            seen.add("second connection: " + new Visitor(sluice, "leases", CONNECTED).handshake());
            seen.addAll(bans(sluice, shift));
            Map<String, JsonObject> lookups = lookUpAll(sluice);
            seen.addAll(budgets(sluice, replayed, lookups));
            for (String query : LIST_QUERIES) {
              seen.add("groups of " + query + ": " + lookups.get(query).getValue("groups"));
            }
            return seen;
          });
    }
  }

  private static Event eventToReplay() {
    return ALICE.sign(1, Instant.now(), List.of(), "sent again and again");
  }

  private static void spend(RunningSluice sluice, Event replayed) {
    for (Budget budget : BUDGETS) {
      try (TestSocket client = budget.connect(sluice)) {
        for (int i = 0; i < 3; i++) {
          assertThat(outcome(client.ask(budget.message().get()))).isEqualTo("ok");
        }
      }
    }
    try (TestSocket client = new Visitor(sluice, "author", "192.0.2.11").connect()) {
      for (int i = 0; i < 3; i++) {
        assertThat(outcome(client.ask(event(replayed)))).isEqualTo("ok");
      }
    }
  }

  private static void ban(RunningSluice sluice) {
    sluice.api("DELETE /api/budget?ip=203.0.113.1");
    for (String address : List.of(BANNED, BANNED_V6, UNBANNED)) {
      sluice.api("POST /api/bans?duration=3day&ip=" + address);
    }
    sluice.api("DELETE /api/bans?ip=" + UNBANNED);
    earnRefusals(sluice, NEARLY_BANNED, 3);
    earnRefusals(sluice, UNBANNED, 1);
    earnRefusals(sluice, FLOODER, 6);
  }

  /** Stops early at a ban. Returns how many it earned. */
  private static int earnRefusals(RunningSluice sluice, String address, int most) {
    int earned = 0;
    while (earned < most && !isBanned(sluice, address)) {
      try (TestSocket client = new Visitor(sluice, "ip", address).connect()) {
        client.ask("not JSON");
      }
      earned++;
    }
    return earned;
  }

  private static boolean isBanned(RunningSluice sluice, String address) {
    return objects(sluice.api("GET /api/bans"), "bans")
        .anyMatch(ban -> address.equals(ban.getString("ip")));
  }

  private static String journal(RedisServer redis) {
    return redis.command("ZRANGE", "sluice:v1:{journal}:serial", "0", "-1").toString();
  }

  private static List<String> bans(RunningSluice sluice, Duration shift) {
    var seen = new ArrayList<String>();
    JsonObject bans = sluice.api("GET /api/bans");
    seen.add("bans: " + bans.getInteger("total"));
    objects(bans, "bans")
        .map(
            ban ->
                "ban of %s: level %s, until %s"
                    .formatted(
                        ban.getString("ip"),
                        ban.getInteger("level"),
                        ban.getInstant("until").minus(shift)))
        .sorted()
        .forEach(seen::add);
    for (String address : List.of(BANNED, BANNED_V6, FLOODER, UNBANNED)) {
      seen.add("handshake of " + address + ": " + new Visitor(sluice, "ip", address).handshake());
    }
    for (String address : List.of(NEARLY_BANNED, UNBANNED)) {
      seen.add("refusals until " + address + " is banned: " + earnRefusals(sluice, address, 20));
    }
    return seen;
  }

  private static List<String> budgets(
      RunningSluice sluice, Event replayed, Map<String, JsonObject> lookups) {
    var seen = new ArrayList<String>();
    try (TestSocket client = new Visitor(sluice, "author", "192.0.2.11").connect()) {
      seen.add("replays: " + exhaust(client, () -> event(replayed)));
    }
    for (Budget budget : BUDGETS) {
      List<Integer> left =
          objects(lookups.get(budget.query()), "routes")
              .filter(route -> route.getString("name").equals(budget.route()))
              .flatMap(route -> objects(route, "rules"))
              .map(rule -> rule.getInteger("left"))
              .toList();
      try (TestSocket client = budget.connect(sluice)) {
        seen.add(budget.route() + ": left " + left + ", " + exhaust(client, budget.message()));
      }
    }
    return seen;
  }

  private static String exhaust(TestSocket client, Supplier<String> message) {
    for (int admitted = 0; admitted < 20; admitted++) {
      String answer = client.ask(message.get());
      if (!outcome(answer).equals("ok")) {
        return "admitted " + admitted + ", then " + steady(answer);
      }
    }
    return "never refused";
  }

  /** By their query. They run at once, since each may wait a second for other replicas. */
  private static Map<String, JsonObject> lookUpAll(RunningSluice sluice) {
    Executor newThread = task -> new Thread(task).start();
    var pending = new HashMap<String, CompletableFuture<JsonObject>>();
    for (String query :
        Stream.concat(BUDGETS.stream().map(Budget::query), LIST_QUERIES.stream()).toList()) {
      pending.put(query, supplyAsync(() -> sluice.api("GET /api/budget?" + query), newThread));
    }
    return pending.keySet().stream()
        .collect(toMap(query -> query, query -> pending.get(query).join()));
  }

  private static Stream<JsonObject> objects(JsonObject parent, String name) {
    return parent.getJsonArray(name).stream().map(JsonObject.class::cast);
  }
}
