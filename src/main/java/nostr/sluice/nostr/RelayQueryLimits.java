package nostr.sluice.nostr;

import java.util.OptionalInt;

/**
 * What a relay's NIP-11 document says of the stored events that it sends for one filter.
 *
 * @param defaultLimit for a filter without a limit
 */
public record RelayQueryLimits(OptionalInt defaultLimit, OptionalInt maxLimit) {
  public static final RelayQueryLimits UNKNOWN =
      new RelayQueryLimits(OptionalInt.empty(), OptionalInt.empty());
}
