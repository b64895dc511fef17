package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import nostr.sluice.config.schema.ShippedSchema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which config a command takes, and the help that it gives with writing one. */
class ConfigCommandsTest {
  private static final String SECRETS =
      """
      admin: { token: '${TOKEN}' }
      redis: { url: 'redis://:${PASSWORD}@redis', username: '${USER}', on_failure: local }
      groups:
        paid: { url: '${PAID_URL}' }
        friends: { follows: { of: %s, relays: ['wss://relay/${PATH}'] } }
      routes:
        - upstream: ws://relay
          probe: { write: true, key: '${NSEC}' }
          plugin: { command: ['${PROGRAM}', '--key=${API_KEY}'] }
      """
          .formatted("79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798");

  @TempDir Path folder;
  final Map<String, String> environment = new HashMap<>();
  final StringWriter out = new StringWriter();
  final StringWriter err = new StringWriter();

  private int run(String... args) {
    var sluice = Main.commandLine(environment);
    return sluice.setErr(new PrintWriter(err)).setOut(new PrintWriter(out)).execute(args);
  }

  private String file(String yaml) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "sluice", ".yaml"), yaml).toString();
  }

  private static String routeTo(String host) {
    return "routes: [{ upstream: 'ws://" + host + "' }]";
  }

  @Test
  void schemaPrintsTheCopyThatIsShipped() throws IOException {
    assertThat(run("schema")).isZero();
    assertThat(out).hasToString(Files.readString(ShippedSchema.FILE));
  }

  @Test
  void checkTakesTheFileThatAVariableNames() throws IOException {
    environment.put("SLUICE_CONFIG", file(routeTo("named")));
    environment.put("SLUICE_CONFIG_TEXT", " ");

    assertThat(run("check")).isZero();
    assertThat(out.toString()).contains("ws://named");
  }

  @Test
  void checkTakesTheTextOfAVariable() {
    environment.put("SLUICE_CONFIG_TEXT", routeTo("text"));

    assertThat(run("check")).isZero();
    assertThat(out.toString()).contains("ws://text");
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void aRunTakesTheTextToo() {
    environment.put("SLUICE_CONFIG_TEXT", "drain: 1s\nlisen: a:1");

    assertThat(run()).isEqualTo(2);
    assertThat(err.toString()).contains("SLUICE_CONFIG_TEXT:2: lisen");
  }

  @Test
  void bothVariablesAreAnErrorUnlessTheCommandLineNamesAFile() throws IOException {
    environment.put("SLUICE_CONFIG", file(routeTo("named")));
    environment.put("SLUICE_CONFIG_TEXT", routeTo("text"));

    assertThat(run("check")).isEqualTo(2);
    assertThat(err.toString()).contains("are both set; keep one");

    assertThat(run("check", file(routeTo("option")))).isZero();
    assertThat(out.toString()).contains("ws://option");
    assertThat(err.toString()).contains("warning: SLUICE_CONFIG_TEXT: Sluice ignores");
  }

  @Test
  void aConfigInTheWrongVariableIsNotRepeated() {
    environment.put("SLUICE_CONFIG", "admin:\n  token: hunter2");

    assertThat(run("check")).isEqualTo(2);
    assertThat(err.toString()).contains("SLUICE_CONFIG_TEXT").doesNotContain("hunter2");
  }

  @Test
  void aCommandWithNoConfigNamesTheVariableThatWasMeant() {
    environment.put("SLUICE_UPSTEAM", "ws://relay");

    assertThat(run()).isEqualTo(2);
    assertThat(err.toString()).contains("give --upstream", "did you mean SLUICE_UPSTREAM?");
  }

  @Test
  void checkNeedsTheSecretsUnlessItIsToldOtherwise() throws IOException {
    assertThat(run("check", file(SECRETS))).isEqualTo(2);
    assertThat(err.toString().lines()).hasSize(8).allMatch(it -> it.contains("--without-secrets"));
  }

  @Test
  void checkWithoutSecretsNamesEachValueThatItSkipped() throws IOException {
    assertThat(run("check", "--without-secrets", file(SECRETS))).isZero();
    assertThat(err.toString().lines())
        .hasSize(8)
        .allMatch(line -> line.matches("warning: .* needs the variable .* was not checked"));
    assertThat(out.toString()).contains("Counters live in Redis", "The config is valid.");
  }

  @Test
  void checkWithoutSecretsStillFindsEveryOtherError() throws IOException {
    environment.put("NSEC", "not a key");

    assertThat(run("check", "--without-secrets", file(SECRETS + "listen: ${LISTEN}"))).isEqualTo(2);
    assertThat(err.toString())
        .contains("probe.key", "listen: needs the variable LISTEN")
        .hasLineCount(2);
  }
}
