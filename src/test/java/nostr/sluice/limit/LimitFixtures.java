package nostr.sluice.limit;

import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Short ways to write limits, charges and decisions in tests. */
public final class LimitFixtures {
  private LimitFixtures() {}

  public static Limit window(String rate) {
    return new SlidingWindow(Rate.parse(rate));
  }

  public static Limit ewma(String rate) {
    return Ewma.of(Rate.parse(rate));
  }

  public static Limit limit(String algorithm, String rate) {
    return algorithm.equals("ewma") ? ewma(rate) : window(rate);
  }

  public static Charge charge(String subject, Limit limit) {
    return charge(subject, limit, 1);
  }

  public static Charge charge(String subject, Limit limit, long cost) {
    return new Charge(limit, key(subject, limit), cost, OnFailure.LOCAL);
  }

  public static Charge withSpare(Charge charge) {
    return new Charge(
        charge.limit(),
        charge.key(),
        charge.key() + ":spare",
        null,
        null,
        null,
        charge.cost(),
        charge.onFailure());
  }

  /** What one sender spends of a counter that is shared out. */
  public static Charge sharedBy(String sender, Charge charge) {
    String share = charge.key() + ":share:" + sender;
    return new Charge(
        charge.limit(),
        charge.key(),
        null,
        share,
        charge.once(),
        charge.payer(),
        charge.cost(),
        charge.onFailure());
  }

  /** Counts only the first time for each id. Its subject must be "events". */
  public static Charge once(String id, Charge charge) {
    var marker = new Marker("seen:{events}:" + id, ofHours(1));
    return new Charge(
        charge.limit(),
        charge.key(),
        null,
        charge.shareKey(),
        marker,
        charge.payer(),
        charge.cost(),
        charge.onFailure());
  }

  /** Each payment earns two free repeats. */
  public static Charge paidBy(long payer, Charge charge) {
    return new Charge(
        charge.limit(),
        charge.key(),
        null,
        charge.shareKey(),
        charge.once(),
        new Payer(payer, 2),
        charge.cost(),
        charge.onFailure());
  }

  public static ChargeRequest chargeRequest(String subject, Limit limit) {
    return ChargeRequest.of(charge(subject, limit));
  }

  /** A request for one of an author's events. */
  public static ChargeRequest withReplayMarker(String author, String id, Charge... charges) {
    return new ChargeRequest(
        List.of(charges), new Marker("seen:{" + author + "}:" + id, ofHours(1)));
  }

  public static ChargeResult retryIn(Duration wait, Charge charge) {
    return new ChargeResult.Refused(Map.of(charge.key(), wait), false);
  }

  public static Duration longestWait(ChargeResult decision) {
    assertThat(decision).isInstanceOf(ChargeResult.Refused.class);
    return Collections.max(((ChargeResult.Refused) decision).waits().values());
  }

  private static String key(String subject, Limit limit) {
    return limit.algorithm() + ":{" + subject + "}";
  }
}
