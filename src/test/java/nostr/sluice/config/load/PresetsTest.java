package nostr.sluice.config.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.ConfigDescription;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.policy.rule.Rule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Presets, how a route's own rules are merged into them, and when the queue is on. */
class PresetsTest {
  @TempDir Path folder;

  private Map<String, String> variables = Map.of();

  @Test
  void aRuleWithAPresetsNameChangesOnlyWhatItGives() throws Exception {
    Config config =
        load(
            """
            routes:
              - upstream: ws://relay
                presets: [default]
                limits:
                  - { name: events, rate: 120/min }
                  - { name: http, enabled: false }
                  - { name: mine, type: event, kinds: [7], per: ip, rate: 20/min }
            """);

    assertThat(config.routes().get(0).policy().rules().all())
        .extracting(Rule::name)
        .hasSameSizeAs(route("").policy().rules().all())
        .contains("connects", "messages")
        .doesNotContain("http")
        .endsWith("mine");
    assertThat(check(config))
        .contains(
            "  connects: new connections, per ip: a burst of 60, then 30/min sustained (ewma) [preset default]",
            "  http: off [preset default, changed at sluice.yaml:6]",
            "  events: events of any kind but 20000-29999, less than 3day old, per author: a burst of 120, then"
                + " 120/min sustained (ewma) [preset default, changed at sluice.yaml:5]",
            "  mine: events of kind 7, per ip: a burst of 20, then 20/min sustained (ewma) [sluice.yaml:7]",
            "  queue: reads take turns per ip, as fast as the relay answers, and wait up to 1min");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rate: 5/s                 | a burst of 2000, then 5/s sustained (ewma); more waits up to 10s
          rate: 5/s, burst: ~       | a burst of 5, then 5/s sustained (ewma); more waits up to 10s
          algorithm: sliding_window | a burst of 30, then 30/s sustained (sliding_window); more waits up to 10s
          half_life: 1s             | a burst of 43, then 30/s sustained (ewma); more waits up to 10s
          action: refuse            | a burst of 2000, then 30/s sustained (ewma)
          cost: messages            | a burst of 2000, then 30/s sustained (ewma); more waits up to 10s
          cost: time, rate: 6s/min  | a burst of 6s of relay time, then 6s/min sustained (ewma); more waits up to 10s
          """)
  void aPresetsSettingGivesWayToOneThatItCannotStandBeside(String change, String words)
      throws Exception {
    Route route = route("presets: default, limits: [{ name: reads, " + change + " }]");

    assertThat(route.policy().rules().all())
        .filteredOn(rule -> rule.name().equals("reads"))
        .map(PolicyDescription::of)
        .singleElement()
        .asString()
        .endsWith(words);
  }

  @Test
  void switchingOffTheRuleForOldEventsGivesAWarning() throws Exception {
    String yaml =
        "routes: [{ upstream: 'ws://relay', presets: default, limits: [{ name: history, enabled: %s }] }]";

    assertThat(load(yaml.formatted(true)).warnings()).isEmpty();
    assertThat(load(yaml.formatted(false)).warnings())
        .isNotEmpty()
        .allMatch(text -> text.contains("backdating"));
  }

  @Test
  void oneRoutesChangeDoesNotReachAnother() throws Exception {
    variables = Map.of("SLUICE_PRESETS", "default");

    Config config =
        load(
            """
            routes:
              - { name: a, path: /a, upstream: 'ws://relay', limits: [{ name: http, enabled: false }] }
              - { name: b, upstream: 'ws://relay', limits: [] }
            """);

    assertThat(config.routes().get(0).policy().rules().all())
        .extracting(Rule::name)
        .doesNotContain("http");
    assertThat(config.routes().get(1).policy().rules().all())
        .extracting(Rule::name)
        .contains("http");
  }

  @Test
  void limitsWithoutPresetsReplaceTheDefaultsAndCheckSaysSo() throws Exception {
    Config config =
        load(
            "routes: [{ upstream: 'ws://relay', limits: [{ name: events, type: event, per: ip, rate: 1/s }] }]");

    assertThat(check(config))
        .endsWith(
            "  events: events, per ip: a burst of 1, then 1/s sustained (ewma)",
            "  the default limits are off, and so is the queue for reads; add presets: [default] to keep them");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          name: main                                | ON
          presets: [default], limits: []            | ON
          queue: false                              | OFF
          limits: []                                | OFF
          limits: [], queue: true                   | ON
          limits: [], queue: { max_wait: 5s }       | ON
          limits: [TIME }]                          | ON
          limits: [TIME }], queue: false            | MEASURE
          limits: [TIME, action: shadow }]          | MEASURE
          limits: [TIME, enabled: false }]          | OFF
          """)
  void theQueueIsOnWhereItIsExpected(String settings, QueueSettings.Mode mode) throws Exception {
    String rule = "{ name: t, type: req, per: ip, cost: time, rate: 1.5 s per min";

    assertThat(route(settings.replace("TIME", rule)).queue().mode()).isEqualTo(mode);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          presets: [defaults]                                           | did you mean `default`?
          presets: default, limits: [{ name: evnets, rate: 1/s }]       | did you mean `events`?
          presets: default, limits: [{ name: events, rat: 1/s }]        | did you mean `rate`?
          presets: default, limits: [{ name: http }, { name: http }]    | is used twice
          limits: [{ name: events, rate: 1/s }]                         | add presets: [default]
          queue: maybe                                                  | must be true or false
          queue: { concurrency: 0 }                                     | from 1 to 100000
          queue: { per: author }                                        | exists only for events
          queue: { first: [nobody] }                                    | is not one of the groups
          limits: [{ name: t, type: event, per: ip, cost: time, rate: 6s/min }] | only for reads
          limits: [{ name: t, type: req, per: ip, cost: time, rate: 6/min }]    | try 6s/min
          limits: [{ name: t, type: req, per: ip, rate: 6s/min }]               | add cost: time
          limits: [{ name: t, type: req, per: ip, rate: 6/min, min_age: 1d }]   | only to events
          limits: [{ name: t, type: event, per: ip, rate: 6/min, min_age: 2d, max_age: 1d }] | matches no event
          caps: { filters: [{ kinds: [1], max: 5 }] }                   | choose by groups
          caps: { connections_per_ip: [{ only: 192.0.2.1, max: 9 }, 5] } | list it in a group's ips
          caps: { event_tags: [{ kinds: [3] }] }                        | give the cap's value
          caps: { event_tags: [5, { only: anonymous, max: 1 }] }        | is never reached
          """)
  void aMistakeGetsOneErrorThatNamesItsCause(String settings, String words) {
    assertThatThrownBy(() -> route(settings))
        .isInstanceOf(ConfigException.class)
        .satisfies(
            error ->
                assertThat(error.getMessage().lines()).singleElement().asString().contains(words));
  }

  private List<String> check(Config config) {
    return ConfigDescription.of(config).stream()
        .map(line -> line.replace(folder + File.separator, ""))
        .toList();
  }

  private Route route(String settings) throws IOException, ConfigException {
    return load("routes: [{ upstream: 'ws://relay', " + settings + " }]").routes().get(0);
  }

  private Config load(String yaml) throws IOException, ConfigException {
    return new ConfigLoader(
            Files.writeString(folder.resolve("sluice.yaml"), yaml), Map.of(), variables)
        .load();
  }
}
