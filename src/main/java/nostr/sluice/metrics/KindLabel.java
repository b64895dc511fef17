package nostr.sluice.metrics;

import static java.util.stream.Collectors.toMap;

import java.util.Map;
import java.util.stream.IntStream;

/** The label of an event's kind. Clients choose kinds, so only well-known ones get their own. */
final class KindLabel {
  private static final Map<Integer, String> WELL_KNOWN =
      IntStream.of(
              0, 1, 3, 4, 5, 6, 7, 16, 20, 42, 1059, 1111, 1984, 9734, 9735, 10000, 10002, 10050,
              21059, 22242, 23194, 23195, 24133, 30023, 30078)
          .boxed()
          .collect(toMap(kind -> kind, String::valueOf));

  private KindLabel() {}

  /** Any other kind gets the name of its NIP-01 range. */
  static String of(int kind) {
    String own = WELL_KNOWN.get(kind);
    if (own != null) {
      return own;
    }
    return switch (kind / 10_000) {
      case 0 -> "regular";
      case 1 -> "replaceable";
      case 2 -> "ephemeral";
      case 3 -> "addressable";
      default -> "other";
    };
  }
}
