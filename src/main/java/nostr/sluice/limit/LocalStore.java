package nostr.sluice.limit;

/** A store in this process, which answers at once and never fails. */
public interface LocalStore extends Store {
  /** Like {@link #spend}, but what it grants can be refunded. */
  Reservation reserve(ChargeRequest request);
}
