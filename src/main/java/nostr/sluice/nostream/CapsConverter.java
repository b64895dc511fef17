package nostr.sluice.nostream;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Optional;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.KindSet;

/** nostream's bounds on sizes, times and kinds, as a route's {@code caps}. */
final class CapsConverter {
  static final long MOST = 1_000_000_000;
  static final Duration LONGEST = Duration.ofDays(366);

  private record Length(long max, KindSet kinds) {}

  private final YamlWriter caps = new YamlWriter();

  private CapsConverter() {}

  static YamlWriter of(NostreamSetting limits, NostreamSetting network) {
    var caps = new CapsConverter();
    caps.count(
        "message_bytes",
        network.renamed("maxPayloadSize", "max_payload_size").expected(),
        64 << 20);
    caps.reads(limits.at("client.subscription"));
    caps.events(limits.at("event"));
    return caps.caps;
  }

  private void reads(NostreamSetting subscription) {
    count(
        "subscriptions", subscription.renamed("maxSubscriptions", "maximumCount").expected(), MOST);
    count("filters", subscription.renamed("maxFilters", "maximumFilters").expected(), MOST);
    count("filter_values", subscription.at("maxFilterValues"), MOST);
    Optional<Long> limit = subscription.at("maxLimit").expected().positive(MOST);
    // nostream has a lower default of its own for a filter without a limit.
    limit.ifPresent(
        most -> caps.put("filter_limit", most.toString()).put("default_limit", "relay"));
  }

  private void events(NostreamSetting event) {
    NostreamSetting time = event.at("createdAt");
    skew(
        "future_skew",
        time.renamed("maxPositiveDelta", "maximumPositiveDelta", "maximumPositiveSkew").expected());
    skew(
        "past_skew",
        time.renamed("maxNegativeDelta", "maximumNegativeDelta", "maximumNegativeSkew"));
    count("min_pow", event.at("eventId").renamed("minLeadingZeroBits", "minimumZeroBits"), 256);
    kinds(event.at("kind"));
    contentLength(event.at("content").expected());
  }

  private void kinds(NostreamSetting lists) {
    NostreamSetting whitelist = lists.at("whitelist");
    KindSet only = whitelist.items().isEmpty() ? KindSet.ALL : KindsConverter.of(whitelist);
    KindSet except = KindsConverter.of(lists.at("blacklist"));
    if (only.without(except).equals(KindSet.NONE)) {
      lists.note("not carried over: it leaves no kind, so nostream refused every event");
    } else {
      caps.put("kinds", KindsConverter.words(only));
      caps.put("except_kinds", KindsConverter.words(except));
    }
  }

  /** nostream applies every entry for a kind, and Sluice the first. So the least comes first. */
  private void contentLength(NostreamSetting content) {
    var lengths = new ArrayList<Length>();
    for (NostreamSetting item : content.items()) {
      KindSet kinds = KindsConverter.orAll(item.at("kinds"));
      Optional<Long> max = item.at("maxLength").positive(MOST);
      if (kinds.equals(KindSet.NONE)) {
        item.leave("it matches no kind");
      } else {
        max.ifPresent(most -> lengths.add(new Length(most, kinds)));
      }
    }
    lengths.sort(Comparator.comparingLong(Length::max));
    if (!lengths.isEmpty()) {
      caps.putAll("content_length", lengths.stream().map(CapsConverter::outline).toList());
    }
  }

  private static YamlWriter outline(Length length) {
    return new YamlWriter()
        .put("max", Long.toString(length.max()))
        .put("kinds", KindsConverter.words(length.kinds()));
  }

  private void count(String cap, NostreamSetting number, long most) {
    number.positive(most).ifPresent(value -> caps.put(cap, value.toString()));
  }

  /** Cutting down a longer time would refuse events that nostream took. */
  private void skew(String cap, NostreamSetting seconds) {
    Optional<Duration> skew = seconds.positive(Long.MAX_VALUE).map(Duration::ofSeconds);
    if (skew.isPresent() && skew.get().compareTo(LONGEST) > 0) {
      seconds.leave("Sluice takes at most 366 days, so keep it in nostream");
    } else {
      skew.ifPresent(time -> caps.put(cap, Durations.format(time)));
    }
  }
}
