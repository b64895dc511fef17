package nostr.sluice.refusals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.LogSettings;
import nostr.sluice.log.LogConfigurator;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The lines of {@code log.refusals}, and what fail2ban makes of them. */
class RefusalLogTest {
  private static final String FILTER =
      Path.of("config/fail2ban/sluice.conf").toAbsolutePath().toString();

  final Signer alice = Signer.random();
  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final LogCapture log = new LogCapture();

  @AfterEach
  void restoreTheLog() {
    LogConfigurator.apply(LogSettings.DEFAULT);
  }

  private TestSluice start(String logSettings) {
    return TestSluice.start(
        TestSluice.config(
                relay,
                "name: my relay",
                "limits:",
                "  - { name: notes, type: event, per: ip, rate: 1/hour, algorithm: sliding_window }",
                "  - { name: all-reads, type: req, per: route, rate: 1/hour, algorithm: sliding_window }")
            + RunningSluice.WITH_TOKEN
            + "log: { "
            + logSettings
            + " }");
  }

  private static void send(TestSluice sluice, String address, List<String> messages) {
    try (TestSocket client = sluice.connectFrom(address)) {
      client.ask(messages);
    }
  }

  /** Two clients at fault, a third that is not, and a ban. A stop writes all that waits. */
  private void refuseSome(String logSettings) {
    String forgedLine =
        "\\n2026-01-01T00:00:00Z INFO refusal address=203.0.113.66 client_fault=true ";
    try (TestSluice sluice = start(logSettings)) {
      send(sluice, "192.0.2.1", many(2, i -> note(alice)));
      send(
          sluice,
          "2001:db8::1",
          List.of("[\"EVENT\",{\"id\":\"%s\",\"pubkey\":\"%<s\"}]".formatted(forgedLine)));
      send(sluice, "192.0.2.3", List.of(req("a"), req(forgedLine.substring(0, 60))));
      sluice.api("POST /api/bans?ip=198.51.100.0/24&duration=forever&reason=say+%22hi%22");
      sluice.api("DELETE /api/bans?ip=198.51.100.0/24&by=" + URLEncoder.encode(forgedLine, UTF_8));
      sluice.api(
          "POST /api/bans?duration=1h&phrase="
              + URLEncoder.encode(forgedLine.replace("\\n", "x\n"), UTF_8));
    }
  }

  @Test
  void eachRefusalAndBanHasALineWhateverTheLevel() {
    refuseSome("refusals: true, level: error");

    assertThat(log.lines(" INFO ").stream().map(line -> line.split(" ", 3)[2]))
        .hasSize(5)
        .startsWith(
            "refusal address=192.0.2.1 client_fault=true route=\"my relay\" rule=notes type=event key=%s evidence=claimed kind=1"
                .formatted(alice.pubkey()),
            "refusal address=2001:db8::1 client_fault=true route=\"my relay\" rule=invalid type=message key=- evidence=- kind=-",
            "refusal address=192.0.2.3 client_fault=false route=\"my relay\" rule=all-reads type=req key=- evidence=- kind=-",
            "ban address=198.51.100.0/24 route=- until=forever by=API reason=\"say \\\"hi\\\"\"");
  }

  @Test
  void inJsonEachFieldIsItsOwnAndAddressesCanBeMasked() {
    refuseSome("refusals: true, format: json, addresses: masked");

    assertThat(new JsonObject(log.lines("\"refusal\"").get(0)).getMap())
        .containsAllEntriesOf(
            Map.of("address", "192.0.x.x", "client_fault", true, "rule", "notes", "kind", 1));
  }

  @Test
  void thereIsNoLineUnlessItIsTurnedOn() {
    refuseSome("");

    assertThat(log.lines("client_fault=false")).isEmpty();
    assertThat(log.lines("INFO ban ")).isEmpty();
  }

  @Test
  void aFloodIsCountedAndHidesNeitherAnotherAddressNorABan() {
    try (TestSluice sluice = start("refusals: true")) {
      send(sluice, "192.0.2.1", many(2001, i -> req("a")));
      send(sluice, "192.0.2.2", List.of(req("a")));
      sluice.api("POST /api/bans?ip=192.0.2.1&duration=1h");
    }

    long leftOut =
        log.lines("left-out lines=").stream()
            .mapToLong(line -> Long.parseLong(line.replaceFirst(".*=", "")))
            .sum();
    assertThat(leftOut).isPositive();
    assertThat(log.lines("refusal address=192.0.2.1 ")).hasSize(2000 - (int) leftOut);
    assertThat(log.lines("refusal address=192.0.2.2 ")).hasSize(1);
    assertThat(log.lines("ban address=192.0.2.1 ")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "text, ''",
    "json, ''",
    "text, 'Dec 24 22:07:45 host sluice[123]: '",
    "json, 'sluice-1  | '"
  })
  void fail2banFindsThoseAtFaultAndNobodyElse(String format, String prefix) throws IOException {
    ExternalPrograms.require(
        ExternalPrograms.find("fail2ban-regex").isPresent(), "fail2ban is not installed");
    refuseSome("refusals: true, format: " + format);
    String file =
        Files.write(
                folder.resolve("sluice.log"), log.lines("").stream().map(prefix::concat).toList())
            .toString();

    assertThat(ExternalPrograms.run("fail2ban-regex", "--out", "ip", file, FILTER).lines())
        .containsExactly("192.0.2.1", "2001:db8::1");
    assertThat(
            ExternalPrograms.run("fail2ban-regex", "--out", "ip", file, FILTER + "[mode=bans]")
                .lines())
        .containsExactly("198.51.100.0/24");
  }
}
