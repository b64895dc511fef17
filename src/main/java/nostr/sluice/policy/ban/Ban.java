package nostr.sluice.policy.ban;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.policy.ban.BanOrigin.Cause;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.policy.verdict.Verdict;

/**
 * One decision: a ban, or the lifting of one, which ends as it is made.
 *
 * @param level how many times in a row an address has earned a ban
 * @param madeAt orders the decisions in one scope, in whatever order they arrive
 */
public record Ban(BanScope scope, Instant until, int level, Instant madeAt, BanOrigin origin) {
  /** The end of a ban that has none. It is a date, so that every release can read it. */
  public static final Instant NEVER = Instant.parse("9999-12-31T00:00:00Z");

  /** The duration of such a ban. */
  public static final Duration FOREVER = Duration.between(Instant.EPOCH, NEVER);

  private static final Pattern STORED_FORM =
      Pattern.compile("(\\S+) (\\d{1,18}) (\\d{1,9})(?: (\\d{1,18}) ((?:auto|operator).*))?");

  /**
   * Reads the stored form; see {@code docs/redis.md}. The short form does not say when or by whom
   * it was made, but only an address that has earned a ban has a level.
   *
   * @param timeOfShortForm says when a decision in the short form counts as made
   */
  static Optional<Ban> parse(String text, Function<BanScope, Instant> timeOfShortForm) {
    Matcher fields = STORED_FORM.matcher(text);
    if (!fields.lookingAt()) {
      return Optional.empty();
    }
    int level = Integer.parseInt(fields.group(3));
    boolean isShort = fields.group(4) == null;
    try {
      BanScope scope = BanScope.parse(fields.group(1));
      return Optional.of(
          new Ban(
              scope,
              Instant.ofEpochMilli(Long.parseLong(fields.group(2))),
              level,
              isShort
                  ? timeOfShortForm.apply(scope)
                  : Instant.ofEpochMilli(Long.parseLong(fields.group(4))),
              isShort
                  ? new BanOrigin(level > 0 ? Cause.AUTO : Cause.OPERATOR, "", "")
                  : BanOrigin.parse(fields.group(5))));
    } catch (IllegalArgumentException unknownScope) {
      return Optional.empty();
    }
  }

  String format() {
    return "%s %s %s %s %s"
        .formatted(
            scope.format(), until.toEpochMilli(), level, madeAt.toEpochMilli(), origin.format());
  }

  public BanTarget target() {
    return scope.target();
  }

  public boolean automatic() {
    return origin.cause() == Cause.AUTO;
  }

  public boolean isForever() {
    return !until.isBefore(NEVER);
  }

  /** A lift is never in force, even for a replica whose clock has not reached it. */
  boolean isInForce(Instant now) {
    return until.isAfter(now) && !isLift();
  }

  boolean isLift() {
    return !until.isAfter(madeAt);
  }

  /** A ban on one route must not lead to an automatic one, which would apply on all. */
  Verdict.Refusal refusal(Instant now) {
    boolean counts = scope.route() == null;
    return isForever()
        ? new Verdict.BannedForever(target(), counts)
        : new Verdict.BannedForNow(target(), Duration.between(now, until), counts);
  }

  /** Roughly, with its place in a {@link BanTable}. */
  int heapBytes() {
    int text = target() instanceof BanTarget.Addresses ? 0 : 50 + 2 * target().value().length();
    return 350 + text + origin.heapBytes();
  }
}
