package nostr.sluice.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.store.redis.connection.RedisUrl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisSettingsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "valkey://valkey,            redis://valkey:6379",
    "valkeys://ann:pw@db:6380/2, rediss://ann:pw@db:6380/2",
    "VALKEY://db,                redis://db:6379",
    "redis://valkey:valkey@db,   redis://valkey:valkey@db:6379"
  })
  void valkeysSchemesMeanTheSameAsThoseOfRedis(String url, String read) throws Exception {
    assertThat(load("url: '" + url + "'").target().urls()).containsExactly(RedisUrl.parse(read));
  }

  @Test
  void aCaFileNeedsTlsUnderValkeysSchemeToo() throws Exception {
    Path caFile = Files.writeString(folder.resolve("ca.pem"), "");
    assertThatThrownBy(() -> load("url: 'valkey://db', ca_file: '" + caFile + "'"))
        .hasMessageContaining("has no effect without TLS");
  }

  private RedisSettings load(String settings) throws Exception {
    String yaml = "routes: [{upstream: 'ws://relay'}]\nredis: {on_failure: open, " + settings + "}";
    Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml);
    return new ConfigLoader(file, Map.of(), Map.of()).load().redis();
  }
}
