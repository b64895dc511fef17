package nostr.sluice.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.load.ConfigLoader;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestartOnlySettingsTest {
  private static final String RUNNING =
      """
      listen: 127.0.0.1:7447
      admin: { listen: 127.0.0.1:9464 }
      redis: { url: 'redis://127.0.0.1:6379', timeout: 100ms, on_failure: open }
      routes: [{ upstream: 'ws://127.0.0.1:7777' }]
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "7447, 7448, listen",
    "9464, 9465, admin.listen",
    "6379, 6380, redis (other than on_failure)",
    "100ms, 1s, redis (other than on_failure)",
    "open, closed, ''",
    "7777, 7778, ''"
  })
  void namesJustTheSettingsThatAReloadCannotChange(String before, String after, String named)
      throws Exception {
    assertThat(
            String.join(
                ", ",
                RestartOnlySettings.changedBetween(
                    load(RUNNING), load(RUNNING.replace(before, after)))))
        .isEqualTo(named);
  }

  private Config load(String yaml) throws Exception {
    return new ConfigLoader(
            Files.writeString(folder.resolve("sluice.yaml"), yaml), Map.of(), Map.of())
        .load();
  }
}
