package nostr.sluice.policy.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.util.Comparator.comparingLong;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.nostr.Verb;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each test measures some traffic, puts the suggestion into the config, and sends the same again.
 */
class SuggestedRateTest extends HeadroomFixture {
  private record Hit(long millis, int subject, int size) {}

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          algorithm: ewma                           | rate: 5/min
          algorithm: ewma                           | rate: 5/min, action: shadow
          algorithm: ewma                           | rate: 100/s, burst: 2000
          algorithm: ewma                           | rate: 10/min, burst: 2
          algorithm: ewma                           | rate: 12/hour, half_life: 10min
          algorithm: sliding_window                 | rate: 5/10s
          algorithm: sliding_window                 | rate: 900/min, action: shadow
          cost: bytes                               | rate: 1KiB/min
          cost: bytes                               | rate: 1MiB/s, burst: 3MiB
          cost: bytes, algorithm: sliding_window    | rate: 1KiB/min, action: shadow
          """)
  void itSparesAllButOneInAThousandAddresses(String settings, String measured) {
    Set<Integer> refused =
        refusedUnderSuggestion(
            "type: req, per: ip, " + settings,
            measured,
            traffic(2000),
            hit ->
                admits(
                    hit.subject,
                    "[\"REQ\",\"a\",{\"search\":\"%s\"}]".formatted("x".repeat(hit.size))));

    assertThat(refused).contains(0).hasSizeLessThanOrEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"ewma", "sliding_window"})
  void itHoldsForRelayTime(String algorithm) {
    Set<Integer> refused =
        refusedUnderSuggestion(
            "type: req, per: ip, cost: time, algorithm: " + algorithm,
            "rate: 2s/min, action: shadow",
            traffic(2000),
            hit -> {
              boolean admitted = admits(hit.subject, req("a"));
              engine
                  .relayTime(this, sender(hit.subject))
                  .charge(Verb.REQ, ofMillis(hit.size), true);
              return admitted;
            });

    assertThat(refused).contains(0).hasSizeLessThanOrEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"ewma", "sliding_window"})
  void itHoldsForDownloads(String algorithm) {
    var throttles = new HashMap<Integer, DownloadThrottle>();
    String rule = "type: download, per: ip, algorithm: " + algorithm;
    Predicate<Hit> download =
        hit -> {
          heard.clear();
          throttles
              .computeIfAbsent(hit.subject, each -> engine.throttle(this, sender(each), () -> {}))
              .add(100L * hit.size);
          return !heard.contains("delayed r");
        };
    List<Hit> traffic = traffic(2000);
    limit("{name: r, %s, rate: 100KiB/min, action: shadow}".formatted(rule));
    play(traffic, download);
    throttles.clear();

    enforceSuggestion(rule);

    assertThat(play(traffic, download)).contains(0).hasSizeLessThanOrEqualTo(2);
  }

  @Test
  void itHoldsForAuthorsWhoseEventsWereRefusedUnchecked() {
    List<Signer> keys = Stream.generate(Signer::random).limit(1000).toList();

    Set<Integer> refused =
        refusedUnderSuggestion(
            "type: event, per: author",
            "rate: 3/min",
            traffic(1000),
            hit -> admits(hit.subject, noteNow(keys.get(hit.subject), List.of(), hit.toString())));

    assertThat(refused).containsExactly(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          per: content, cost: authors, repeats: 3
          per: link, cost: authors
          per: tag.p, share: ip
          per: route, share: ip
          """)
  void itSparesEveryoneWhereSubjectsAreFew(String settings) {
    List<Signer> keys = Stream.generate(Signer::random).limit(30).toList();
    List<String> texts = Stream.generate(Notes::uniqueText).limit(20).toList();

    Set<Integer> refused =
        refusedUnderSuggestion(
            "type: event, " + settings,
            "rate: 30/hour, burst: 5",
            traffic(20),
            hit -> {
              var tags = List.of(List.of("p", "p" + hit.subject), List.of("n", hit.toString()));
              String text = texts.get(hit.subject) + " https://example.com/" + hit.subject;
              return admits(hit.subject, noteNow(keys.get(hit.size % 30), tags, text));
            });

    assertThat(refused).isEmpty();
  }

  @Test
  void itHoldsForAllSubjectsWhenOnlyASampleFits() {
    measureWithin(900_000);
    List<Hit> traffic = traffic(15_000);
    Predicate<Hit> read = hit -> admits(hit.subject, req("a"));
    limit("{name: r, type: req, per: ip, rate: 5/min}");
    play(traffic, read);
    assertThat(report(0).sampled()).isLessThan(0.5);
    assertThat(report(0).subjects()).isBetween(14_300L, 15_700L);
    assertThat(report(0).enough()).isTrue();

    enforceSuggestion("type: req, per: ip");

    assertThat(play(traffic, read)).hasSizeBetween(1, 15);
  }

  /**
   * Subject 0 floods. Most others send once or twice, and a few send much, each at its own pace.
   */
  private static List<Hit> traffic(int subjects) {
    var random = new Random(subjects);
    var hits = new ArrayList<Hit>();
    for (int subject = 0; subject < subjects; subject++) {
      int count = subject == 0 ? 160 : (int) Math.min(80, Math.pow(random.nextDouble(), -0.6));
      int longestGap = subject == 0 ? 20 : 1 << random.nextInt(15);
      long millis = random.nextInt(600_000);
      for (int i = 0; i < count; i++) {
        millis += random.nextInt(longestGap);
        hits.add(new Hit(millis, subject, 1 + random.nextInt(1500)));
      }
    }
    hits.sort(comparingLong(Hit::millis));
    return hits;
  }

  private Set<Integer> refusedUnderSuggestion(
      String rule, String measured, List<Hit> traffic, Predicate<Hit> admitted) {
    limit("{name: r, %s, %s}".formatted(rule, measured));
    play(traffic, admitted);
    enforceSuggestion(rule);
    return play(traffic, admitted);
  }

  /** Also waits until the counters are empty. */
  private void enforceSuggestion(String rule) {
    limit("{name: r, %s, %s}".formatted(rule, suggestion()));
    clock.advance(ofDays(2));
  }

  /** Returns the subjects that were refused. */
  private Set<Integer> play(List<Hit> traffic, Predicate<Hit> admitted) {
    var refused = new HashSet<Integer>();
    long now = 0;
    for (Hit hit : traffic) {
      clock.advance(ofMillis(hit.millis - now));
      now = hit.millis;
      if (!admitted.test(hit)) {
        refused.add(hit.subject);
      }
    }
    return refused;
  }

  private boolean admits(int subject, String message) {
    return send(sender(subject), message).equals("ok");
  }
}
