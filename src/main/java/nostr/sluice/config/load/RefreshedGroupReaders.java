package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.number;
import static nostr.sluice.config.bind.ValueTypes.text;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.list.ListEntry;
import nostr.sluice.config.source.FollowsSource;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.limit.Durations;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ListedGroup;

/**
 * The {@link GroupReader}s of {@code url} and {@code follows}, which both take a {@code refresh}.
 */
final class RefreshedGroupReaders {
  private static final Duration URL_PERIOD = Duration.ofMinutes(10);
  private static final Duration FOLLOWS_PERIOD = Duration.ofHours(1);
  private static final Duration MIN_PERIOD = Duration.ofSeconds(1);
  private static final int HIGHEST_MAX_KEYS = 100_000_000;

  private static final SectionDefinition WEB_OF_TRUST = new SectionDefinition();
  private static final Definition<String> OF =
      WEB_OF_TRUST.required(
          "of",
          text(key -> ListEntry.Key.parse(key).hex()).list(),
          "name the keys whose follows are members",
          "The keys that the web of trust starts from, as npub or hex.");
  private static final Definition<Integer> DEPTH =
      WEB_OF_TRUST.withDefault(
          "depth", number(1, 3), "1", "1 takes their follows, and 2 also the follows of those.");
  private static final Definition<Integer> MIN_FOLLOWERS =
      WEB_OF_TRUST.withDefault(
          "min_followers",
          number(1, 1_000_000),
          "1",
          "Beyond depth 1, how many members of the depth before must follow a key.");
  private static final Definition<Integer> MAX_KEYS =
      WEB_OF_TRUST.withDefault(
          "max_keys", number(1, HIGHEST_MAX_KEYS), "250000", "The most keys in the group.");
  private static final Definition<Upstream> RELAYS =
      WEB_OF_TRUST.optional(
          "relays",
          Upstream.TYPE.list().secret("wss://not-set.invalid"),
          "Where to read follow lists. Default: the upstream of every route.");

  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<UrlSource> URL =
      SECTION.optional(
          "url",
          ValueTypes.url(UrlSource::parse, "http", "https").secret("https://not-set.invalid"),
          "The URL of a list of keys and addresses: text, CSV or JSON.");
  private static final Definition<?> FOLLOWS =
      SECTION.section(
          "follows", WEB_OF_TRUST, "A web of trust: some keys, and the keys that they follow.");
  private static final Definition<Duration> REFRESH =
      SECTION.optional(
          "refresh",
          DURATION,
          "The time between two loads of url (default: %s) or follows (default: %s)."
              .formatted(Durations.format(URL_PERIOD), Durations.format(FOLLOWS_PERIOD)));

  private RefreshedGroupReaders() {}

  static Optional<ConfiguredGroup> url(String name, Section group) {
    Setting url = group.get(URL);
    Duration period = period(group).orElse(URL_PERIOD);
    if (!url.isSet()) {
      return Optional.empty();
    }
    Optional<ConfiguredGroup> read =
        url.asSecret(URL::parse).map(source -> new RefreshedGroup(name, source, period));
    // After a bad URL the load has failed, but other settings must still find the group.
    return read.or(() -> Optional.of(new ListedGroup(name)));
  }

  static Optional<ConfiguredGroup> follows(String name, Section group) {
    Setting follows = group.get(FOLLOWS);
    if (!follows.isSet()) {
      return Optional.empty();
    }
    Duration period = period(group).orElse(FOLLOWS_PERIOD);
    return Optional.of(new RefreshedGroup(name, followsSource(follows.section()), period));
  }

  private static FollowsSource followsSource(Section follows) {

    List<String> of = follows.values(OF).stream().distinct().sorted().toList();
    int depth = follows.value(DEPTH);

    int followers = follows.value(MIN_FOLLOWERS);
    if (depth == 1 && followers > 1) {
      follows
          .get(MIN_FOLLOWERS)
          .warning("has no effect, since it applies beyond depth 1; add depth: 2");
    }
    int maxKeys =
        follows
            .get(MAX_KEYS)
            .as(number(Math.max(1, of.size()), HIGHEST_MAX_KEYS).parser())
            .orElseGet(MAX_KEYS::parsedDefault);
    return new FollowsSource(of, depth, followers, maxKeys, relays(follows.get(RELAYS)));
  }

  /** No error quotes a URL, since its query may hold a token. */
  private static List<Upstream> relays(Setting relays) {
    relays.forbidEmptyList("names no relay; leave it out for the routes' own");
    return relays.items().stream()
        .flatMap(item -> item.asSecret(RefreshedGroupReaders::upstreams).stream())
        .flatMap(List::stream)
        .distinct()
        .toList();
  }

  private static List<Upstream> upstreams(String text) {
    return Arrays.stream(text.split(",", -1)).map(String::strip).map(RELAYS::parse).toList();
  }

  private static Optional<Duration> period(Section group) {
    Setting refresh = group.get(REFRESH);
    if (!group.has(URL) && !group.has(FOLLOWS)) {
      refresh.forbid("has no effect without url or follows; a file is read again when it changes");
    }
    Optional<Duration> period = group.find(REFRESH);
    if (period.filter(time -> time.compareTo(MIN_PERIOD) < 0).isPresent()) {
      refresh.problem("must be at least 1s");
    }
    return period;
  }
}
