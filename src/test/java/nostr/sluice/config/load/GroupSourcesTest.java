package nostr.sluice.config.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.describe.ConfigDescription;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.testing.ListServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings of groups that fill themselves. */
class GroupSourcesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          groups: { g: { url: 'http://l', pubkeys: KEY } }             | has url and pubkeys, which mixes sources
          groups: { g: { url: 'http://l', follows: { of: KEY } } }     | mixes sources
          groups: { g: { pubkeys: KEY, refresh: 1min } }               | has no effect without url or follows
          groups: { g: { url: 'http://l', refresh: 10ms } }            | must be at least 1s
          groups: { g: { url: 'ftp://l/?SECRET' } }                    | must start with http://
          groups: { g: { follows: { depth: 2 } } }                     | follows.of: is missing
          groups: { g: { follows: { of: KEY, depth: 4 } } }            | from 1 to 3
          groups: { g: { follows: { of: KEY, relays: 'ws://r?SECRET' } } } | only a host, a port and a path
          state_dir: sluice.yaml/state                                 | sluice.yaml is a file
          { groups: { g: { url: 'http://l' } }, client_ip: { trusted_proxies: g } } | a group of ips or a file
          """)
  void aMistakeGivesOneErrorWithItsCauseAndNoSecret(String yaml, String cause) {
    assertThatThrownBy(() -> load(yaml))
        .hasMessageContaining(cause)
        .hasMessageNotContainingAny("SECRET", "\n");
  }

  @Test
  void aCheckFetchesNothingWritesNothingAndSaysWhatHappensBeforeAFirstLoad() throws Exception {
    try (var server = new ListServer()) {
      String url = server.url("/list?SECRET").replace("//", "//ada:SECRET@");
      Config config = load("state_dir: state\ngroups: { g: { url: '%s' } }".formatted(url));

      assertThat(String.join("\n", ConfigDescription.of(config)))
          .contains(server.url("/list, refreshed every 10min; until its first load it is empty"))
          .contains("saved in " + folder.resolve("state"))
          .doesNotContain("SECRET");
      assertThat(server.requests()).isEmpty();
      assertThat(folder.resolve("state")).doesNotExist();
    }
  }

  private Config load(String yaml) throws IOException, ConfigException {
    Path file =
        Files.writeString(folder.resolve("sluice.yaml"), yaml.replace("KEY", "a".repeat(64)));
    return new ConfigLoader(file, Map.of(Flag.UPSTREAM, "ws://r"), Map.of()).load();
  }
}
