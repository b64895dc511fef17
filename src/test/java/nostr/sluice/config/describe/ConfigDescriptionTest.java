package nostr.sluice.config.describe;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.load.ConfigLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code check} says is what a running Sluice does. */
class ConfigDescriptionTest {
  private static final String GUARDED =
      """
      bans: { after: 100/min }
      routes: [{ upstream: 'ws://r', caps: { filters: 5 }, plugin: { command: [cat] } }]
      """;

  @TempDir Path folder;

  private String words(String yaml) throws Exception {
    Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml);
    return String.join(
        "\n", ConfigDescription.of(new ConfigLoader(file, Map.of(), Map.of()).load()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          default_limit: 20                       | gets the limit 20
          filter_limit: 500, default_limit: relay | is left to the relay
          filter_limit: 500                       | gets the limit 500, unless the relay
          """)
  void itSaysWhatBecomesOfAFilterWithoutALimit(String caps, String words) throws Exception {
    assertThat(words("routes: [{upstream: 'ws://r', caps: {" + caps + "}}]"))
        .contains("a filter without a limit " + words);
  }

  @Test
  void aDryRunSaysWhatOnlyCountsAndWhatIsEnforced() throws Exception {
    assertThat(words(GUARDED)).contains("is banned for").doesNotContain("only count");
    assertThat(words(GUARDED + "shadow: true"))
        .contains("nobody is banned automatically; caps, plugins, block", "events are refused")
        .doesNotContain("is banned for", "the caps only count");
    assertThat(words(GUARDED + "shadow: all"))
        .contains("automatically; block", "the caps only count", "format); it only counts")
        .doesNotContain("is banned for", "events are refused");
  }
}
