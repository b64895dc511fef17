package nostr.sluice.policy.cap;

import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.filter_values}: the ids, authors, kinds and tag values in one filter. */
record FilterValuesCap(int max) implements QueryCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("filter_values", 1).map(FilterValuesCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " values in a filter";
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithFilters query) {
    if (query.filters().isEmpty()) {
      return BAD_FILTER;
    }
    return query.filters().get().stream().anyMatch(filter -> filter.values() > max)
        ? Verdict.Blocked.by("caps", "a filter may list at most " + max + " values")
        : null;
  }
}
