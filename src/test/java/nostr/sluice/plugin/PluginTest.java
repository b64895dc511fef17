package nostr.sluice.plugin;

import static nostr.sluice.nostr.RawEvent.NOTE;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.refused;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import nostr.sluice.nostr.RawEvent;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a plugin that works is told, and what becomes of its answers. */
class PluginTest extends PluginFixture {
  @Test
  void eachActionIsCarriedOut() {
    plugin("timeout: 30s");
    String accepted = saying("do-chat");
    String rejected = saying("do-reject");
    String prefixed = saying("do-prefix");
    String hidden = saying("do-shadow");

    assertThat(client.ask(rejected)).isEqualTo(refused(rejected, "blocked: no thanks"));
    assertThat(client.ask(prefixed)).isEqualTo(refused(prefixed, "pow: more work"));
    assertThat(client.ask(hidden)).isEqualTo(ok(hidden));
    assertThat(client.ask(accepted)).isEqualTo(ok(accepted));
    assertThat(relay.received()).containsExactly(accepted);
    assertThat(sluice.metric("sluice_decisions_total", "type=event", "outcome=blocked"))
        .isEqualTo(3);
  }

  @Test
  void itIsToldOfTheSourceAsStrfryWouldTellIt() throws IOException {
    route(
        "auth: proxy",
        "public_urls: wss://relay.example.com",
        "plugin: { command: " + script + ", timeout: 30s }");
    String anonymous = saying("two\nlines ⚡");
    long before = Instant.now().getEpochSecond();
    client.ask(anonymous);
    try (TestSocket member = sluice.connectFrom("2001:db8::1")) {
      member.ask(auth(alice, new JsonArray(member.next()).getString(1)));
      member.ask(note(Signer.random()));
    }

    List<JsonObject> lines = noted("lines").stream().map(JsonObject::new).toList();
    assertThat(lines).hasSize(2);
    assertThat(((Number) lines.get(0).remove("receivedAt")).longValue())
        .isBetween(before, Instant.now().getEpochSecond());
    assertThat(lines.get(0))
        .isEqualTo(
            JsonObject.of(
                "type",
                "new",
                "event",
                new JsonArray(anonymous).getJsonObject(1),
                "sourceType",
                "IP4",
                "sourceInfo",
                "192.0.2.7"));
    assertThat(lines.get(1).getMap())
        .containsAllEntriesOf(
            Map.of("sourceType", "IP6", "sourceInfo", "2001:db8::1", "authed", alice.pubkey()));
  }

  @Test
  void aSprocketGetsBareEventsAndOnlyVerifiedOnesThatPassedTheLimits() throws IOException {
    route(
        "limits: [{ name: notes, type: event, per: ip, rate: 2/min }]",
        "plugin: { command: " + script + ", format: sprocket, timeout: 30s }");
    String good = note(alice);

    assertThat(
            Stream.of(forged(note(alice)), good, note(alice), req("a"))
                .map(client::ask)
                .map(NostrMessages::outcome))
        .containsExactly("invalid", "ok", "rate-limited", "ok");
    assertThat(noted("lines")).containsExactly(new JsonArray(good).getJsonObject(1).encode());
  }

  @Test
  void itNeverSeesWhatStrfryWouldNotShowIt() throws IOException {
    plugin("timeout: 30s, on_failure: open");
    String key = RawEvent.PUBKEY;
    Map<RawEvent, String> causes =
        Map.ofEntries(
            Map.entry(NOTE.withContent("\"gm \\ud83d\""), "lone surrogate"),
            Map.entry(NOTE.withTags("[[\"t\",\"\\ude00\"]]"), "lone surrogate"),
            Map.entry(NOTE.withTags("[[\"t\",\"\",[{\"a\":\"\\ude00\"}]]]"), "lone surrogate"),
            Map.entry(NOTE.withTags("[[]]"), "tag is empty"),
            Map.entry(NOTE.withCreatedAt("-1"), "created_at"),
            Map.entry(NOTE.withTags("[[\"e\"]]"), "e tag"),
            Map.entry(NOTE.withTags("[[\"p\",\"" + "z".repeat(64) + "\"]]"), "p tag"),
            Map.entry(NOTE.withKind(5).withTags("[[\"a\",\"1:" + key + "\"]]"), "a tag"),
            Map.entry(NOTE.withTags("[[\"expiration\",\"soon\"]]"), "expiration"),
            Map.entry(NOTE.withTags("[[\"expiration\",\"99\"]]"), "expiration"),
            Map.entry(
                NOTE.withTags("[[\"expiration\",\"" + "9".repeat(20) + "\"]]"), "expiration"));

    causes.forEach(
        (event, cause) ->
            assertThat(client.ask(event.message())).contains("false,\"invalid: ", cause));
    assertThat(noted("lines")).isEmpty();
    assertThat(relay.received()).isEmpty();
  }

  @Test
  void itSeesTheUnusualEventsThatStrfryWouldShowIt() throws IOException {
    plugin("timeout: 30s");
    String key = RawEvent.PUBKEY;
    List<String> sent =
        Stream.of(
                NOTE.withContent("\"😀 \\\\ud83d\""),
                NOTE.withCreatedAt("9223372036854775807"),
                NOTE.withTags("[[\"e\",\"" + key + "\",null,\"root\"],[\"-\"],[\"a\",\"\"]]"),
                NOTE.withKind(5).withTags("[[\"a\",\"30023:" + key + ":\"]]"),
                NOTE.withTags("[[\"expiration\",\"4000000000\"],[\"expiration\",\"\"]]"))
            .map(RawEvent::message)
            .toList();

    assertThat(client.ask(sent)).isEqualTo(sent.stream().map(NostrMessages::ok).toList());
    assertThat(noted("lines"))
        .map(line -> new JsonObject(line).getJsonObject("event"))
        .isEqualTo(sent.stream().map(event -> new JsonArray(event).getJsonObject(1)).toList());
  }

  @ParameterizedTest
  @CsvSource({"format: strfry, 65536", "format: sprocket, 65536", "max_event_bytes: 100kB, 100000"})
  void noLineIsLongerThanTheSetSize(String setting, int size) throws IOException {
    plugin("timeout: 30s, on_failure: open, " + setting);
    client.ask(saying(""));
    int room = size - (int) Files.size(folder.resolve("lines"));
    String fits = saying("é" + "x".repeat(room - 2));
    String tooLarge = saying("é" + "x".repeat(room - 1));

    assertThat(client.ask(fits)).isEqualTo(ok(fits));
    assertThat(client.ask(tooLarge))
        .isEqualTo(
            refused(
                tooLarge,
                "blocked: the event is too large for the write policy (%d bytes; at most %d)"
                    .formatted(size + 1, size)));
    assertThat(noted("lines")).hasSize(2);
  }

  @Test
  void aFloodFillsOnlyItsOwnPartOfTheQueueAndCannotGetRoundAnOpenPlugin() throws IOException {
    plugin("timeout: 60s, on_failure: open");
    String first = occupy(client);
    List<TestSocket> flooders =
        Stream.generate(() -> sluice.connectFrom("198.51.100.1")).limit(17).toList();
    List<String> flood = Collections.nCopies(63, saying("do-reject"));
    flooders.forEach(flooder -> awaitRead(flooder.send(flood)));

    try (TestSocket other = sluice.connectFrom("203.0.113.1")) {
      String polite = saying("gm");
      awaitRead(other.send(polite));
      release();
      assertThat(other.next()).isEqualTo(ok(polite));
      assertThat(client.next()).isEqualTo(ok(first));
      assertThat(flooders.stream().flatMap(flooder -> flooder.next(63).stream()))
          .anyMatch(answer -> answer.contains("error: write policy is busy; retry in 1s"));
      assertThat(relay.received()).containsExactlyInAnyOrder(first, polite);
    }
    flooders.forEach(TestSocket::close);
  }

  /** Sluice answers a ping as soon as it reads it, without waiting for the events before it. */
  private static void awaitRead(TestSocket sender) {
    sender.send(Frame.of(Frame.FIN | Frame.PING, ""));
    assertThat(sender.nextMessage().opcode()).isEqualTo(Frame.PONG);
  }

  @Test
  void aPluginThatAReloadStopsFirstAnswersWhatWaits() throws IOException {
    plugin("timeout: 30s");
    String asked = saying("do-wait");
    String waiting = saying("do-reject");
    client.send(asked, waiting);
    await().until(() -> noted("lines").size() == 1);

    var reload = CompletableFuture.runAsync(() -> route("limits: []"));
    await().until(this::oversizeEventsPass);
    release();

    assertThat(client.next(2))
        .containsExactlyInAnyOrder(ok(asked), refused(waiting, "blocked: no thanks"));
    reload.join();
    assertThat(noted("pids")).hasSize(1).noneMatch(PluginFixture::runs);
  }

  /** They never wait, so they show at once whether the route has a plugin. */
  private boolean oversizeEventsPass() {
    try (TestSocket other = sluice.connect()) {
      return outcome(other.ask(saying("x".repeat(70_000)))).equals("ok");
    }
  }

  @Test
  void aSlowAnswerKeepsItsClientsOrderAndHoldsUpNoReader() throws IOException {
    plugin("timeout: 30s");
    List<String> sent = List.of(saying("do-wait"), req("mine"), note(alice));
    client.send(sent);
    await().until(() -> noted("lines").size() == 1);

    try (TestSocket reader = sluice.connect()) {
      assertThat(reader.ask(req("other"))).isEqualTo(eose("other"));
    }
    release();
    client.next(3);
    assertThat(relay.received()).hasSize(4).startsWith(req("other")).containsSequence(sent);
  }

  @Test
  void onlyAnOpenRejectionCountsTowardsABan() {
    String plugin = "plugin: { command: " + script + ", timeout: 30s }";
    sluice.reload(TestSluice.config(relay, plugin) + "bans: { after: 2/min }");

    assertThat(outcomes(client.ask(many(5, i -> saying("do-shadow"))))).isEqualTo(Map.of("ok", 5));
    assertThat(outcomes(client.ask(many(5, i -> saying("do-crash")))))
        .isEqualTo(Map.of("error", 5));
    assertThat(outcomes(client.ask(many(5, i -> saying("\ud83d")))))
        .isEqualTo(Map.of("invalid", 5));
    assertThat(outcomes(client.ask(many(5, i -> saying("x".repeat(70_000))))))
        .isEqualTo(Map.of("blocked", 5));
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.7")).isEqualTo(101);

    awaitRejection("blocked: no thanks");
    client.send(many(5, i -> saying("do-reject"))).awaitEnd();
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.7")).isNotEqualTo(101);
  }

  @Test
  void itFollowsAReloadAndIsLeftAloneByOneThatDoesNotConcernIt() throws IOException {
    plugin("timeout: 30s");
    awaitRejection("blocked: no thanks");
    plugin("timeout: 30s");
    awaitRejection("blocked: no thanks");
    assertThat(noted("pids")).hasSize(1);

    Path edited =
        Files.writeString(folder.resolve("edited"), SCRIPT.replace("no thanks", "edited"));
    assertThat(edited.toFile().setExecutable(true) && edited.toFile().setLastModified(1_000))
        .isTrue();
    Files.move(edited, script, StandardCopyOption.REPLACE_EXISTING);
    plugin("timeout: 30s");
    awaitRejection("blocked: edited");

    route("plugin: { command: [" + script + ", 'a, b'], timeout: 30s }");
    awaitRejection("blocked: a, b");

    route();
    assertThat(outcome(client.ask(saying("do-reject")))).isEqualTo("ok");
    assertThat(noted("pids")).hasSize(3).noneMatch(PluginFixture::runs);
  }

  @Test
  void itEndsWithSluiceEvenIfItIgnoresTheSignal() throws IOException {
    try (var other =
            TestSluice.start(
                TestSluice.config(relay, "plugin: { command: " + script + ", timeout: 60s }"));
        TestSocket author = other.connect()) {
      author.send(saying("do-hang"));
      await().until(() -> noted("pids").size() == 2);
      assertThat(noted("pids")).allMatch(PluginFixture::runs);
    }

    await().until(() -> noted("pids").stream().noneMatch(PluginFixture::runs));
  }

  @Test
  void theExampleWorks() {
    ExternalPrograms.require(
        ExternalPrograms.find("python3").isPresent(), "python3 is not on the PATH");
    route(
        "plugin: { timeout: 30s, command: "
            + Path.of("config/plugins/policy.py").toAbsolutePath()
            + " }");
    String plain = saying("good morning ⚡");
    String crowded =
        event(
            alice.sign(
                1, Instant.now(), Collections.nCopies(51, List.of("p", alice.pubkey())), ""));

    assertThat(
            Stream.of(saying("FREE AIRDROP"), crowded, plain)
                .map(client::ask)
                .map(NostrMessages::outcome))
        .containsExactly("ok", "blocked", "ok");
    assertThat(relay.received()).containsExactly(plain);
  }

  @Test
  void aReloadFromAPluginToWritersLetsNoEventPastBoth() throws Exception {
    plugin("timeout: 20s");
    try (TestSocket stranger = sluice.connectFrom("198.51.100.1")) {
      occupy(client);
      String next =
          TestSluice.config(relay, "limits: []", "writers: m", "readers: m")
              + "groups: { m: { ips: 192.0.2.7 } }";
      var reloaded = CompletableFuture.supplyAsync(() -> sluice.reload(next));
      // Not a REQ: the reload would revoke it, and that CLOSED can come before its EOSE.
      await().until(() -> stranger.ask("[\"COUNT\",\"a\",{}]").contains("restricted"));

      assertThat(outcome(stranger.ask(saying("do-reject")))).isEqualTo("restricted");
      assertThat(reloaded).as("it waits for the plugin's last answer").isNotDone();
      release();
      assertThat(reloaded.get()).isTrue();
    }
  }

  @Test
  void aStopAnswersEveryEventBehindOneThatThePluginHolds() throws Exception {
    plugin("timeout: 20s");
    occupy(client);
    client.send(many(200, i -> saying("gm")));
    var drained = CompletableFuture.runAsync(sluice::drain);

    assertThat(outcomes(client.next(201))).containsOnlyKeys("error");
    assertThat(client.nextClose()).isEqualTo("1012 restarting");
    client.close();
    release();
    drained.get();
  }
}
