package nostr.sluice.config.load;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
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
  private static final int DEFAULT_MAX_KEYS = 250_000;

  private RefreshedGroupReaders() {}

  static Optional<ConfiguredGroup> url(String name, Section group) {
    Setting url = group.get("url");
    Duration period = period(group).orElse(URL_PERIOD);
    if (!url.isSet()) {
      return Optional.empty();
    }
    Optional<ConfiguredGroup> read =
        url.asSecret(UrlSource::parse).map(source -> new RefreshedGroup(name, source, period));
    // After a bad URL the load has failed, but other settings must still find the group.
    return read.or(() -> Optional.of(new ListedGroup(name)));
  }

  static Optional<ConfiguredGroup> follows(String name, Section group) {
    Setting follows = group.get("follows");
    if (!follows.isSet()) {
      return Optional.empty();
    }
    Duration period = period(group).orElse(FOLLOWS_PERIOD);
    return Optional.of(new RefreshedGroup(name, followsSource(follows.section()), period));
  }

  private static FollowsSource followsSource(Section follows) {
    follows.get("of").require("name the keys whose follows are members");
    List<String> of =
        follows.get("of").each(text -> ListEntry.Key.parse(text).hex()).stream()
            .distinct()
            .sorted()
            .toList();
    int depth = follows.get("depth").asInt(1, 3).orElse(1);
    Setting minFollowers = follows.get("min_followers");
    int followers = minFollowers.asInt(1, 1_000_000).orElse(1);
    if (depth == 1 && followers > 1) {
      minFollowers.warning("has no effect, since it applies beyond depth 1; add depth: 2");
    }
    int maxKeys =
        follows.get("max_keys").asInt(Math.max(1, of.size()), 100_000_000).orElse(DEFAULT_MAX_KEYS);
    return new FollowsSource(of, depth, followers, maxKeys, relays(follows.get("relays")));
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
    return Arrays.stream(text.split(",", -1)).map(String::strip).map(Upstream::parse).toList();
  }

  private static Optional<Duration> period(Section group) {
    Setting refresh = group.get("refresh");
    if (!group.keys().contains("url") && !group.keys().contains("follows")) {
      refresh.forbid("has no effect without url or follows; a file is read again when it changes");
    }
    Optional<Duration> period = refresh.as(Durations::parse);
    if (period.filter(time -> time.compareTo(MIN_PERIOD) < 0).isPresent()) {
      refresh.problem("must be at least 1s");
    }
    return period;
  }
}
