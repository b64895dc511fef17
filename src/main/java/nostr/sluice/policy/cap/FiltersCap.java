package nostr.sluice.policy.cap;

import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.filters}: the filters in one message. */
record FiltersCap(int max) implements QueryCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("filters", 1).map(FiltersCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " filters in a message";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("max_filters", max);
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithFilters query) {
    if (query.filterCount() > max) {
      return Verdict.Blocked.by("caps", "a message may have at most " + max + " filters");
    }
    return query.filters().isEmpty() ? BAD_FILTER : null;
  }
}
