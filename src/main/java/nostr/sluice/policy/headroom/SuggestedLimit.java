package nostr.sluice.policy.headroom;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Ewma;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCost;
import org.jspecify.annotations.Nullable;

/**
 * A rule's {@code rate} and {@code burst}, in round numbers and as the config spells them, that
 * admit all of a subject whose counter peaked at some level.
 *
 * <p>A sliding window keeps its period. An EWMA gets a burst that holds the peak, and a rate at
 * which its score decays no slower than the one that was measured, so that it peaks no higher.
 */
public record SuggestedLimit(String rate, @Nullable String burst) {
  private static final MathContext TWO_DIGITS_UP = new MathContext(2, RoundingMode.UP);

  static SuggestedLimit admitting(double peak, Rule rule) {
    double level = rule.types().contains(RequestType.DOWNLOAD) ? withRoomForABatch(peak) : peak;
    if (!(rule.limit() instanceof Ewma measured)) {
      return new SuggestedLimit(rate((long) Math.ceil(level), rule), null);
    }
    long burst = roundUp(Ewma.burstToHold(level), rule);
    return new SuggestedLimit(rate(measured.countFor(burst), rule), spell(burst, rule));
  }

  /** A download is charged in batches, so bytes from before the peak can be charged during it. */
  private static double withRoomForABatch(double peak) {
    return peak * Rule.DOWNLOAD_BATCHES_IN_A_BURST / (Rule.DOWNLOAD_BATCHES_IN_A_BURST - 1);
  }

  /** To two digits; a size to two digits of KiB or MiB. */
  private static long roundUp(long amount, Rule rule) {
    long unit = 1;
    while (rule.cost() == RuleCost.BYTES && amount >= 10 * 1024 * unit) {
      unit *= 1024;
    }
    return BigDecimal.valueOf((amount + unit - 1) / unit).round(TWO_DIGITS_UP).longValue() * unit;
  }

  /** With the rule's own period. */
  private static String rate(long count, Rule rule) {
    return rule.limit().rate().toString().replaceFirst("\\d+", spell(roundUp(count, rule), rule));
  }

  private static String spell(long amount, Rule rule) {
    if (rule.cost() == RuleCost.TIME) {
      return Durations.format(Duration.ofMillis(amount));
    }
    if (rule.cost() != RuleCost.BYTES || amount % 1024 != 0) {
      return Long.toString(amount);
    }
    return amount % (1 << 20) == 0 ? (amount >> 20) + "MiB" : (amount >> 10) + "KiB";
  }
}
