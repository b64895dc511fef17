package nostr.sluice.nostream;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Optional;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.KindSet;

/** nostream's bounds on sizes, times and kinds, as a route's {@code caps}. */
final class CapsConverter {
  static final long MAX_COUNT = 1_000_000_000;

  private record Length(long max, KindSet kinds) {}

  private final YamlWriter caps = new YamlWriter();

  private CapsConverter() {}

  static YamlWriter of(NostreamSetting limits, NostreamSetting network) {
    var caps = new CapsConverter();
    caps.count(
        "message_bytes",
        network.renamed("maxPayloadSize", "max_payload_size").noteIfMissing(),
        64 << 20);
    caps.reads(limits.at("client.subscription"));
    caps.events(limits.at("event"));
    return caps.caps;
  }

  private void reads(NostreamSetting subscription) {
    count(
        "subscriptions",
        subscription.renamed("maxSubscriptions", "maximumCount").noteIfMissing(),
        MAX_COUNT);
    count(
        "filters", subscription.renamed("maxFilters", "maximumFilters").noteIfMissing(), MAX_COUNT);
    count("filter_values", subscription.at("maxFilterValues"), MAX_COUNT);
    Optional<Long> limit = subscription.at("maxLimit").noteIfMissing().positive(MAX_COUNT);
    // nostream has a lower default of its own for a filter without a limit.
    limit.ifPresent(
        highest -> caps.put("filter_limit", highest.toString()).put("default_limit", "relay"));
  }

  private void events(NostreamSetting event) {
    NostreamSetting time = event.at("createdAt");
    skew(
        "future_skew",
        time.renamed("maxPositiveDelta", "maximumPositiveDelta", "maximumPositiveSkew")
            .noteIfMissing());
    skew(
        "past_skew",
        time.renamed("maxNegativeDelta", "maximumNegativeDelta", "maximumNegativeSkew"));
    count("min_pow", event.at("eventId").renamed("minLeadingZeroBits", "minimumZeroBits"), 256);
    kinds(event.at("kind"));
    contentLength(event.at("content").noteIfMissing());
  }

  private void kinds(NostreamSetting lists) {
    NostreamSetting whitelist = lists.at("whitelist");
    KindSet only = whitelist.items().isEmpty() ? KindSet.ALL : KindsConverter.of(whitelist);
    KindSet except = KindsConverter.of(lists.at("blacklist"));
    if (only.without(except).equals(KindSet.NONE)) {
      lists.note("not carried over: it leaves no kind, so nostream refused every event");
    } else {
      caps.put("kinds", KindsConverter.format(only));
      caps.put("except_kinds", KindsConverter.format(except));
    }
  }

  /** nostream applies every entry for a kind, and Sluice the first. So the lowest goes first. */
  private void contentLength(NostreamSetting content) {
    var lengths = new ArrayList<Length>();
    for (NostreamSetting item : content.items()) {
      KindSet kinds = KindsConverter.orAll(item.at("kinds"));
      Optional<Long> max = item.at("maxLength").positive(MAX_COUNT);
      if (kinds.equals(KindSet.NONE)) {
        item.skip("it matches no kind");
      } else {
        max.ifPresent(highest -> lengths.add(new Length(highest, kinds)));
      }
    }
    lengths.sort(Comparator.comparingLong(Length::max));
    if (!lengths.isEmpty()) {
      caps.putAll("content_length", lengths.stream().map(CapsConverter::toYaml).toList());
    }
  }

  private static YamlWriter toYaml(Length length) {
    return new YamlWriter()
        .put("max", Long.toString(length.max()))
        .put("kinds", KindsConverter.format(length.kinds()));
  }

  private void count(String cap, NostreamSetting number, long highest) {
    number.positive(highest).ifPresent(value -> caps.put(cap, value.toString()));
  }

  /** Skips too long a time, since lowering it would refuse events that nostream accepted. */
  private void skew(String cap, NostreamSetting seconds) {
    Optional<Duration> skew = seconds.positive(Long.MAX_VALUE).map(Duration::ofSeconds);
    if (skew.isPresent() && skew.get().compareTo(Durations.MAX) > 0) {
      seconds.skip("Sluice takes at most 366 days, so keep it in nostream");
    } else {
      skew.ifPresent(time -> caps.put(cap, Durations.format(time)));
    }
  }
}
