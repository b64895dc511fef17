package nostr.sluice.policy.request;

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
    if (filters.isEmpty() || filters.stream().anyMatch(filter -> filter.kinds().isEmpty())) {
      return EVERYTHING;
    }
    return of(filters.stream().flatMap(filter -> filter.kinds().stream()).mapToInt(kind -> kind));
  }

  private static RequestedKinds of(IntStream kinds) {
    int[] listed = kinds.distinct().limit(MAX_LISTED + 1L).toArray();
    return listed.length > MAX_LISTED
            || IntStream.of(listed).anyMatch(kind -> kind > Event.MAX_KIND)
        ? EVERYTHING
        : new RequestedKinds(listed);
  }

  public RequestedKinds with(RequestedKinds other) {
    if (isEmpty()) {
      return other;
    }
    return kinds == null || other.kinds == null
        ? EVERYTHING
        : of(IntStream.concat(IntStream.of(kinds), IntStream.of(other.kinds)));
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
