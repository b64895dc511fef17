package nostr.sluice.limit;

/**
 * Who pays a charge, where one payment covers several. A counter remembers its latest payers. While
 * one of them has free repeats left, its charge uses one up, always fits, and adds nothing.
 *
 * @param id below 2^53, so that it is exact in Lua
 * @param freeRepeats how many a payment earns; at least 1
 */
public record Payer(long id, int freeRepeats) {
  /** How many payers a counter remembers. */
  public static final int REMEMBERED = 16;
}
