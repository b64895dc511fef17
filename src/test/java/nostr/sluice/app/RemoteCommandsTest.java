package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ban}, {@code unban}, {@code bans} and {@code why} against a running Sluice. */
class RemoteCommandsTest {
  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(TestSluice.config(relay, "limits: []") + RunningSluice.WITH_TOKEN);

  final Map<String, String> environment =
      new HashMap<>(
          Map.of(
              "SLUICE_ADMIN_LISTEN",
              sluice.adminAddress().toString(),
              "SLUICE_ADMIN_TOKEN",
              RunningSluice.TOKEN));

  /** The exit code, and all output. */
  private String run(String... args) {
    var output = new StringWriter();
    var writer = new PrintWriter(output);
    return Main.commandLine(environment).setOut(writer).setErr(writer).execute(args) + " " + output;
  }

  @Test
  void aBanIsMadeListedAndLifted() {
    assertThat(run("ban", "192.0.2.9/24", "--for", "forever", "--reason", "a & b"))
        .startsWith("0 Banned 192.0.2.0/24 forever.")
        .contains("warning: a restart ends this ban; set state_dir");
    assertThat(run("ban", "--phrase", "free coins"))
        .startsWith("0 Banned the phrase \"free coins\" until 2");
    assertThat(run("bans", "--limit", "1"))
        .matches("0 192.0.2.0/24 forever, by .+ \\(command line\\): a & b\nAnd 1 more.*\n");
    assertThat(run("unban", "192.0.2.1"))
        .startsWith(
            "0 There was no ban of 192.0.2.1.\nIt is still part of a banned range: 192.0.2.0/24");
    assertThat(run("unban", "192.0.2.0/24")).isEqualTo("0 Lifted the ban of 192.0.2.0/24.\n");
    assertThat(new JsonObject(run("bans", "--json").substring(2)).getInteger("total")).isOne();
  }

  @Test
  void whyFindsTheBanBehindAKeyAndLiftsItOnlyWhenAsked() {
    Signer alice = Signer.random();
    try (TestSocket client = sluice.connectFrom("192.0.2.1")) {
      client.ask(note(alice));
    }
    assertThat(run("why", Signer.random().pubkey())).contains("address is unknown");
    run("ban", "192.0.2.1");
    run("ban", "192.0.2.0/24", "--for", "1hour");

    assertThat(run("why", alice.pubkey()))
        .contains(
            "192.0.2.1 (key claimed), BANNED", "Lift the ban of 192.0.2.1.", "may be someone else");
    assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(429);
    assertThat(run("why", "192.0.2.1")).contains("1× connect from 192.0.2.1, by ban on route main");

    assertThat(run("why", alice.pubkey(), "--fix")).contains("something else still stops it");
    assertThat(run("why", alice.pubkey(), "--fix")).contains("whole range").endsWith("Done.\n");
    assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);
  }

  @Test
  void theConfigGivesThePortAndTheTokenEvenIfItsOtherSettingsWouldNotLoadHere() throws IOException {
    String yaml =
        "admin: { listen: '0.0.0.0:%d', token: %s }\nredis: { url: '${NOT_SET}' }"
            .formatted(sluice.adminAddress().port(), RunningSluice.TOKEN);
    environment.clear();
    environment.put(
        "SLUICE_CONFIG", Files.writeString(folder.resolve("sluice.yaml"), yaml).toString());

    assertThat(run("ban", "--kind", "4")).startsWith("0 Banned kind 4 until");
  }

  @Test
  void eachMistakeIsNamed() {
    assertThat(run("ban")).startsWith("2 sluice: give one address, range or key");
    assertThat(run("ban", "free coins"))
        .startsWith("2 sluice: give an address, an npub or a hex key");
    assertThat(run("ban", "192.0.2")).startsWith("2 sluice: that is not an address");
    assertThat(run("why", "nsec1secret"))
        .startsWith("2 sluice: the key must be an npub")
        .doesNotContain("secret");
    assertThat(run("ban", "192.0.2.1", "--for", "soon"))
        .startsWith("2 sluice: duration is not a duration");
    assertThat(run("bans", "--admin-listen", sluice.address().toString()))
        .startsWith("1 ")
        .contains("is not Sluice's admin port");
    assertThat(run("bans", "--admin-listen", "127.0.0.1:" + FreePorts.next()))
        .startsWith("1 sluice: cannot reach the admin port");
    environment.remove("SLUICE_ADMIN_TOKEN");
    assertThat(run("ban", "192.0.2.1")).startsWith("1 ").contains("set SLUICE_ADMIN_TOKEN");
  }
}
