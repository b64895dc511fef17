package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.store.memory.MemoryStore;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
  @TempDir Path folder;
  final StringWriter out = new StringWriter();
  final StringWriter err = new StringWriter();

  private int run(String... args) {
    return Main.commandLine(Map.of())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }

  @Test
  void checkTakesTheFlagsOfARun() throws IOException {
    String config = "routes: [{ upstream: 'ws://relay', limits: [{ name: events, rate: 5/min }] }]";
    String file = Files.writeString(folder.resolve("sluice.yaml"), config).toString();

    assertThat(run("check", file)).isEqualTo(2);
    assertThat(run("check", file, "--presets", "default")).isZero();
    assertThat(run("check", "--config", file, "--presets", "default")).isZero();
  }

  @Test
  void checkPrintsEachRuleWithItsBurstAndSustainedRate() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("sluice.yaml"),
            """
            routes:
              - upstream: ws://127.0.0.1:7777
                limits:
                  - { name: notes, type: event, kinds: [1, 7], per: author, rate: 12/min, half_life: 1min }
            """);
    assertThat(run("check", file.toString())).isZero();
    assertThat(out.toString())
        .contains(
            "notes: events of kind 1, 7, per author: a burst of 17, then 12/min sustained (ewma)");
  }

  @Test
  void checkNamesAPluginAndDoesNotStartIt() throws IOException {
    assertThat(checkPlugin("[touch, started]")).isZero();
    assertThat(out.toString())
        .contains("plugin: touch has 1s for each admitted event", "refused (closed)");
    assertThat(folder.resolve("started")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          []                 | command: is missing
          ['']               | name the program
          ./none.py          | does not exist
          ./sluice.yaml      | try chmod +x ./sluice.yaml
          policy.py          | write ./policy.py
          python3 policy.py  | as in [python3, policy.py]
          """)
  void checkSaysWhyAPluginCouldNotStart(String command, String cause) throws IOException {
    assertThat(checkPlugin(command)).isEqualTo(2);
    assertThat(err.toString()).contains(cause);
  }

  private int checkPlugin(String command) throws IOException {
    String config = "routes: [{ upstream: 'ws://relay', plugin: { command: " + command + " } }]";
    return run("check", Files.writeString(folder.resolve("sluice.yaml"), config).toString());
  }

  @Test
  void importPrintsAConfigThatPassesCheckAndItsNotesApart() throws IOException {
    String settings =
        Files.writeString(
                folder.resolve("settings.yaml"),
                "limits: { message: { rateLimits: [{ period: 60000, rate: 240 }] } }")
            .toString();

    assertThat(run("import", "nostream", settings, "--upstream", "ws://relay:8008")).isZero();
    assertThat(err.toString()).contains("EWMA was stricter");
    Path config = Files.writeString(folder.resolve("sluice.yaml"), out.toString());
    assertThat(run("check", config.toString())).isZero();
    assertThat(out.toString()).contains("-> ws://relay:8008", "then 240/min sustained");

    assertThat(run("import", "nostream", settings, "--upstream", "relay")).isEqualTo(2);
    assertThat(run("import", "strfry", settings)).isEqualTo(2);
    assertThat(run("import", "nostream", "none.yaml")).isEqualTo(2);
    assertThat(err.toString())
        .contains(
            "--upstream must start with ws://", "only from nostream", "none.yaml: does not exist");
  }

  @Test
  void badUsageAndBadConfigExitWith2() {
    assertThat(run()).isEqualTo(2);
    assertThat(run("--upstraem", "ws://r")).isEqualTo(2);
    assertThat(run("check", "none.yaml")).isEqualTo(2);
    assertThat(run("--upstream", "ws://r", "--redis", "redis://r")).isEqualTo(2);
    assertThat(err.toString())
        .contains("sluice demo", "--upstream", "none.yaml: does not exist", "--on-redis-failure");
  }

  @Test
  void aPortThatIsTakenExitsWith1() {
    try (var occupant = new TestRelay()) {
      assertThat(
              run(
                  "demo",
                  "--once",
                  "--listen",
                  "127.0.0.1:" + occupant.port(),
                  "--admin-listen",
                  "127.0.0.1:0"))
          .isEqualTo(1);
      assertThat(err.toString())
          .contains("cannot listen on 127.0.0.1:" + occupant.port(), "--listen");
    }
  }

  @Test
  void aPortThatIsTakenIsNotReportedAsARedisOutage() {
    try (var relay = new TestRelay();
        var occupant = new TestRelay();
        var redis = RedisServer.start();
        var log = new LogCapture()) {
      var flags =
          Map.of(
              Flag.UPSTREAM,
              relay.url(),
              Flag.LISTEN,
              "127.0.0.1:" + occupant.port(),
              Flag.REDIS,
              redis.url(),
              Flag.ON_REDIS_FAILURE,
              "local");
      var loader = new ConfigLoader(null, flags, Map.of());
      assertThatThrownBy(() -> Sluice.start(loader, loader.load(), new MemoryStore()))
          .hasMessageContaining("cannot listen");
      assertThat(log.lines("Redis is down")).noneMatch(line -> line.contains("closed"));
    }
  }

  @Test
  void theDemoStopsItsFlooderAndItsWaveAndSparesItsPoliteClient() {
    assertThat(run("demo", "--once", "--listen", "127.0.0.1:0", "--admin-listen", "127.0.0.1:0"))
        .isZero();
    assertThat(out.toString())
        .contains(
            "5 notes: 5 accepted, 0 refused",
            "5 more: 5 accepted, 0 refused",
            "rate-limited: slow down (events)")
        .containsPattern("1000 notes at once: \\d+ accepted, \\d{3} refused")
        .containsPattern("each under a new key: 5 accepted, 995 refused");
  }
}
