package nostr.sluice.limit;

/**
 * The answer to one part of a {@link ChargeRequest}, which can be taken back if a later part is
 * refused.
 *
 * @param replay whether the part's replay marker was there already
 * @param refund undoes a part that was granted. It cannot undo a {@link Charge#once}.
 */
public record Reservation(ChargeResult result, boolean replay, Runnable refund) {
  public static final Reservation UNAVAILABLE =
      new Reservation(ChargeResult.UNAVAILABLE, false, () -> {});
}
