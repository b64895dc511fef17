package nostr.sluice.policy.ban;

import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.net.IpRange;

/**
 * One decision about an address: a ban, or the lifting of one, which ends as it is made.
 *
 * @param range the {@link Client#range} at the time of the decision
 * @param level how many times in a row it has earned a ban
 * @param madeAt orders the decisions about one address, in whatever order they arrive
 */
public record Ban(IpRange range, Instant until, int level, Instant madeAt, boolean automatic) {
  private static final Pattern STORED_FORM =
      Pattern.compile("(\\S+) (\\d{1,18}) (\\d{1,9})(?: (\\d{1,18}) (auto|operator))?");

  /**
   * Reads the stored form; see {@code docs/redis.md}. The short form does not say when or by whom
   * it was made, but only an address that has earned a ban has a level.
   */
  static Optional<Ban> parse(String text, Instant postedAt) {
    Matcher fields = STORED_FORM.matcher(text);
    if (!fields.lookingAt()) {
      return Optional.empty();
    }
    int level = Integer.parseInt(fields.group(3));
    boolean isShort = fields.group(4) == null;
    try {
      return Optional.of(
          new Ban(
              IpRange.parse(fields.group(1)),
              Instant.ofEpochMilli(Long.parseLong(fields.group(2))),
              level,
              isShort ? postedAt : Instant.ofEpochMilli(Long.parseLong(fields.group(4))),
              isShort ? level > 0 : fields.group(5).equals("auto")));
    } catch (IllegalArgumentException noAddress) {
      return Optional.empty();
    }
  }

  String format() {
    String madeBy = automatic ? "auto" : "operator";
    return "%s %s %s %s %s"
        .formatted(range, until.toEpochMilli(), level, madeAt.toEpochMilli(), madeBy);
  }

  public String ip() {
    return range.toString();
  }

  /** A lift is never in force, even for a replica whose clock has not reached it. */
  boolean isInForce(Instant now) {
    return until.isAfter(now) && until.isAfter(madeAt);
  }
}
