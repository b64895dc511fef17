package nostr.sluice.policy.ban;

import static java.util.Comparator.comparing;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.limit.Durations;

/**
 * The bans and lifts in one scope that still matter. The result is the same in whatever order they
 * are added, so replicas agree after an outage.
 *
 * <p>An operator's decision replaces all that was made before it. A later automatic ban is kept as
 * well, so it can never shorten an operator's.
 *
 * @param decisions one or two, sorted by their end: the operator's latest, and the latest of all
 * @param lastEnd the latest end of any ban, even a lifted one
 */
record BanHistory(List<Ban> decisions, Instant lastEnd) {
  /** No two decisions tie, or two replicas would each keep correcting the other. */
  private static final Comparator<Ban> OLDEST_FIRST =
      comparing(Ban::madeAt)
          .thenComparing(Ban::until)
          .thenComparing(Ban::automatic)
          .thenComparing(Ban::format);

  static BanHistory of(Ban ban) {
    return new BanHistory(List.of(ban), ban.until());
  }

  BanHistory with(Ban ban) {
    List<Ban> all = Stream.concat(decisions.stream(), Stream.of(ban)).toList();
    Stream<Ban> last = all.stream().max(OLDEST_FIRST).stream();
    Stream<Ban> operators =
        all.stream().filter(each -> !each.automatic()).max(OLDEST_FIRST).stream();
    List<Ban> kept =
        Stream.concat(operators, last).distinct().sorted(comparing(Ban::until)).toList();
    return new BanHistory(List.copyOf(kept), Collections.max(List.of(lastEnd, ban.until())));
  }

  /** The decision that ends last. */
  Ban longest() {
    return decisions.get(decisions.size() - 1);
  }

  BanScope scope() {
    return longest().scope();
  }

  Instant lastMadeAt() {
    return Collections.max(decisions, OLDEST_FIRST).madeAt();
  }

  /**
   * How long this history must be kept: until its ban ends, and until the journal's entry for each
   * replaced ban has expired. An entry lasts about a year at most.
   */
  Instant mattersUntil() {
    Instant lastMessage = Collections.min(List.of(lastEnd, lastMadeAt().plus(Durations.MAX)));
    return Collections.max(List.of(longest().until(), lastMessage));
  }

  boolean isBannedByOperator(Instant now) {
    return decisions.stream().anyMatch(ban -> !ban.automatic() && ban.isInForce(now));
  }

  int heapBytes() {
    return decisions.stream().mapToInt(Ban::heapBytes).sum();
  }
}
