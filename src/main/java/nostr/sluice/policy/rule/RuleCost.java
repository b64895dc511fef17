package nostr.sluice.policy.rule;

import java.util.Locale;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;

/** What a rule's rate counts. */
public enum RuleCost {
  MESSAGES,
  /** The filters of a REQ or a COUNT. Any other message counts as one. */
  FILTERS,
  BYTES,
  /** Milliseconds of the relay's time. A read is admitted for one, and pays the rest afterwards. */
  TIME,
  /** The keys that sign events. A key pays for its first event, and its repeats are free. */
  AUTHORS;

  private final String unit = name().toLowerCase(Locale.ROOT);

  public String unit() {
    return unit;
  }

  long of(AdmissionRequest request) {
    return switch (this) {
      case MESSAGES, TIME, AUTHORS -> 1;
      case FILTERS ->
          request.message() instanceof ClientMessage.WithFilters query
              ? Math.max(1, query.filterCount())
              : 1;
      case BYTES -> Math.max(1, request.bytes());
    };
  }
}
