package nostr.sluice.policy.cap;

import java.util.Optional;
import java.util.OptionalInt;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.FilterSummary;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.nostr.RelayQueryLimits;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * {@code caps.filter_limit} and {@code caps.default_limit}: the stored events that one filter may
 * ask for. A higher {@code limit} is lowered, not refused.
 *
 * @param defaultLimit what a filter without a limit is given
 * @param leavesDefaultToRelay whether {@code default_limit} is {@code relay}
 */
public record FilterLimitCap(
    Optional<Integer> max, Optional<Integer> defaultLimit, boolean leavesDefaultToRelay)
    implements QueryCap {
  static Optional<Cap> read(CapSettings caps) {
    Optional<Integer> max = caps.count("filter_limit", 1);
    boolean relay = caps.is("default_limit", "relay");
    // If either is a list, a default_limit above filter_limit is no error, and the lower one holds.
    boolean bounded =
        max.isPresent() && !caps.isList("filter_limit") && !caps.isList("default_limit");
    int most = max.orElse(CapSettings.MAX_COUNT);
    String hint = (bounded ? " (filter_limit)" : "") + ", or relay";
    Optional<Integer> fixed =
        relay
            ? Optional.empty()
            : caps.count("default_limit", 1, bounded ? most : CapSettings.MAX_COUNT, hint)
                .map(limit -> Math.min(limit, most));
    return max.or(() -> fixed).map(set -> new FilterLimitCap(max, fixed, relay));
  }

  @Override
  public String describe() {
    String cut = max.map(limit -> "a filter's limit is cut to " + limit + "\n").orElse("");
    if (leavesDefaultToRelay) {
      return cut + "a filter without a limit is left to the relay";
    }
    int given = defaultLimit.or(() -> max).orElseThrow();
    String unless =
        needsRelayLimits() ? ", unless the relay's NIP-11 default_limit is no higher" : "";
    return cut + "a filter without a limit gets the limit " + given + unless;
  }

  @Override
  public void advertise(RelayInfo info) {
    limitToAdd(info.queryLimits())
        .ifPresent(limit -> info.limitation().put("default_limit", limit));
    max.ifPresent(limit -> info.limitAtMost("max_limit", limit));
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithFilters query) {
    return query.filters().isEmpty() ? BAD_FILTER : null;
  }

  /** Whether it matters what the relay says of its own limits. */
  public boolean needsRelayLimits() {
    return defaultLimit.isEmpty() && !leavesDefaultToRelay;
  }

  /** What the relay gets in place of an admitted REQ. Empty if no filter's limit must change. */
  public Optional<byte[]> rewrite(ClientMessage.WithFilters req, RelayQueryLimits relay) {
    return req.filters()
        .filter(all -> all.stream().anyMatch(filter -> newLimit(filter, relay).isPresent()))
        .map(all -> req.withLimits(filter -> newLimit(filter, relay)));
  }

  /** For a filter without a limit. Empty leaves it alone. */
  private OptionalInt limitToAdd(RelayQueryLimits relay) {
    if (defaultLimit.isPresent()) {
      return OptionalInt.of(defaultLimit.get());
    }
    int cap = max.orElseThrow();
    return needsRelayLimits() && relay.defaultLimit().orElse(Integer.MAX_VALUE) > cap
        ? OptionalInt.of(Math.min(cap, relay.maxLimit().orElse(cap)))
        : OptionalInt.empty();
  }

  private OptionalInt newLimit(FilterSummary filter, RelayQueryLimits relay) {
    if (filter.hasUnambiguousLimit() && filter.limit().isEmpty()) {
      return limitToAdd(relay);
    }
    int cap = max.orElse(Integer.MAX_VALUE);
    int asked = filter.limit().orElse(limitToAdd(relay).orElse(relay.defaultLimit().orElse(cap)));
    return max.isPresent() && (asked > cap || !filter.hasUnambiguousLimit())
        ? OptionalInt.of(Math.min(asked, cap))
        : OptionalInt.empty();
  }
}
