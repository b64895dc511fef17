package nostr.sluice.config.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.net.IpAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code SLUICE_CONFIG_TEXT} holds what a file would. */
class ConfigTextTest {
  private static ConfigLoader loader(String text) {
    return ConfigLoader.ofText(text, Map.of(Flag.UPSTREAM, "ws://relay"), Map.of("PORT", "7000"));
  }

  @Test
  void itTakesVariablesAndFlags() throws ConfigException {
    Config config = loader("{\"listen\": \"0.0.0.0:${PORT}\"}").load();

    assertThat(config.server().listen().port()).isEqualTo(7000);
    assertThat(config.routes().get(0).relay().upstream()).hasToString("ws://relay");
  }

  @Test
  void aRelativePathStartsAtTheWorkingDirectory() throws ConfigException {
    assertThat(loader("state_dir: state").load().stateDir())
        .isEqualTo(Path.of("state").toAbsolutePath());
  }

  @Test
  void theFilesThatItNamesAreWatchedAndReloaded(@TempDir Path folder) throws Exception {
    Path list = Files.writeString(folder.resolve("proxies.txt"), "192.0.2.1");
    ConfigLoader loader =
        loader("groups: { g: { file: '%s' } }\nclient_ip: { trusted_proxies: g }".formatted(list));
    Config first = loader.load();
    assertThat(loader.filesRead()).containsOnlyKeys(list);

    Files.writeString(list, "192.0.2.2");

    IpAddress added = IpAddress.parse("192.0.2.2").orElseThrow();
    assertThat(loader.reload(first).server().clientIp().trusts(added)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          drain: 1s\\nlisen: a:1          | SLUICE_CONFIG_TEXT:2: lisen: unknown setting
          drain: 1s\\r\\n\\r\\nlog: [     | SLUICE_CONFIG_TEXT:3: not valid YAML
          /etc/sluice.yaml                | SLUICE_CONFIG_TEXT: must hold the config itself
          "drain: 1s"                     | SLUICE_CONFIG_TEXT: must hold the config itself, with no quotes
          log:\\\\n  level: warn          | SLUICE_CONFIG_TEXT: has \\n in place of line breaks
          state_dir: caf\uFFFD            | SLUICE_CONFIG_TEXT: has characters that Java cannot read in this locale
          """)
  void anErrorNamesTheVariableAndTheLine(String text, String error) {
    assertThatThrownBy(loader(text.translateEscapes())::load).hasMessageStartingWith(error);
  }
}
