package nostr.sluice.policy.ban;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Locale;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.text.Excerpt;

/**
 * Who made a decision, and why. Either text may be empty.
 *
 * @param by a person or a tool; for an automatic ban, the rule whose refusal was one too many
 */
public record BanOrigin(Cause cause, String by, String reason) {
  /** What led to the decision. */
  public enum Cause {
    /** An address has earned too many refusals. */
    AUTO,

    OPERATOR,

    /**
     * An operator has named a range of many clients. An unban of one of them leaves it in force.
     */
    OPERATOR_RANGE
  }

  /** Cuts each text down to one short line. */
  public static BanOrigin operator(BanTarget target, int ipv6Prefix, String by, String reason) {
    boolean isRange =
        target instanceof BanTarget.Addresses range && range.hasManyClients(ipv6Prefix);
    return new BanOrigin(
        isRange ? Cause.OPERATOR_RANGE : Cause.OPERATOR, Excerpt.of(by), Excerpt.of(reason));
  }

  /**
   * Reads the stored form, whose texts are optional, or throws {@link IllegalArgumentException}.
   */
  static BanOrigin parse(String words) {
    String[] fields = (words + "  ").split(" ", -1);
    return new BanOrigin(
        Cause.valueOf(fields[0].toUpperCase(Locale.ROOT)),
        URLDecoder.decode(fields[1], UTF_8),
        URLDecoder.decode(fields[2], UTF_8));
  }

  String format() {
    String word = cause.name().toLowerCase(Locale.ROOT);
    return String.join(" ", word, URLEncoder.encode(by, UTF_8), URLEncoder.encode(reason, UTF_8))
        .strip();
  }

  int heapBytes() {
    return 100 + 2 * (by.length() + reason.length());
  }
}
