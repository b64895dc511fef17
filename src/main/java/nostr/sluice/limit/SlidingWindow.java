package nostr.sluice.limit;

/**
 * Admits a cost exactly when it keeps the last period's total within the rate's count.
 *
 * <p>A counter is a log of times, each with the running total of units spent up to then. To spend
 * {@code cost} more, the entry that brought the total to {@code total + cost - count} must have
 * left the window. So a decision is one look-up, and no sum over the window. A clock that steps
 * back counts as standing still.
 */
public record SlidingWindow(Rate rate) implements Limit {
  @Override
  public String algorithm() {
    return "sliding_window";
  }

  @Override
  public long burst() {
    return rate.count();
  }

  @Override
  public Limit withoutCeiling() {
    return new SlidingWindow(new Rate(NO_CEILING, rate.period()));
  }
}
