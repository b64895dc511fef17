package nostr.sluice.policy.request;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.FilterSummary;
import nostr.sluice.nostr.KindSet;
import org.jspecify.annotations.Nullable;

/**
 * The event kinds that a query's filters can match. Each subscription keeps one, so that it can be
 * checked against {@code readers} again after a reload.
 */
public final class RequestedKinds {
  public static final RequestedKinds NOTHING = new RequestedKinds(new int[0]);
  private static final RequestedKinds EVERYTHING = new RequestedKinds(null);

  /** More kinds than this count as all. */
  private static final int MAX_LISTED = 1_024;

  /** Null for all. */
  private final int @Nullable [] kinds;

  private RequestedKinds(int @Nullable [] kinds) {
    this.kinds = kinds;
  }

  /** Filters that relays could read in different ways may match any kind. */
  public static RequestedKinds of(ClientMessage message) {
    if (!(message instanceof ClientMessage.WithFilters query)) {
      return NOTHING;
    }
    List<FilterSummary> filters = query.filters().orElse(List.of());
    int count = 0;
    for (FilterSummary filter : filters) {
      if (filter.kinds().isEmpty()) {
        return EVERYTHING;
      }
      count += filter.kinds().size();
    }
    var all = new int[count];
    for (FilterSummary filter : filters) {
      for (int kind : filter.kinds()) {
        all[--count] = kind;
      }
    }
    return filters.isEmpty() ? EVERYTHING : of(all);
  }

  /** Every REQ comes here, and streams took a twentieth of its time. */
  private static RequestedKinds of(int[] kinds) {
    Arrays.sort(kinds);
    int distinct = 0;
    for (int kind : kinds) {
      if (distinct == 0 || kinds[distinct - 1] != kind) {
        kinds[distinct++] = kind;
      }
    }
    return distinct > MAX_LISTED || kinds[distinct - 1] > Event.MAX_KIND
        ? EVERYTHING
        : new RequestedKinds(Arrays.copyOf(kinds, distinct));
  }

  public RequestedKinds with(RequestedKinds other) {
    if (isEmpty()) {
      return other;
    }
    return kinds == null || other.kinds == null
        ? EVERYTHING
        : of(IntStream.concat(IntStream.of(kinds), IntStream.of(other.kinds)).toArray());
  }

  public boolean isEmpty() {
    return kinds != null && kinds.length == 0;
  }

  public int heldBytes() {
    return kinds == null || isEmpty() ? 0 : 32 + Integer.BYTES * kinds.length;
  }

  public boolean includesAnyOf(KindSet others) {
    return kinds == null || IntStream.of(kinds).anyMatch(others::contains);
  }
}
