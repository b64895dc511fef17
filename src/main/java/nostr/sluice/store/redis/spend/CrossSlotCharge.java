package nostr.sluice.store.redis.spend;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import org.jspecify.annotations.Nullable;

/**
 * One bill on its way through a sharded Redis, where a script may touch only the keys of one hash
 * tag.
 *
 * <p>The bill is paid tag by tag, in the order of its charges. After a refusal or a bad key the
 * remaining tags are only asked for their waits, and what was paid is given back. Until then others
 * see a counter that is too high, so Sluice may refuse too much for a moment, and never admits too
 * much.
 */
public final class CrossSlotCharge {
  private final ScriptClient scripts;
  private final ChargeRequest chargeRequest;
  private final @Nullable String receiptTag;
  private final Map<String, List<Charge>> byTag = new LinkedHashMap<>();
  private final List<ChargeReply> paid = new ArrayList<>();
  private final Map<String, Duration> waits = new HashMap<>();
  private Optional<String> badKey = Optional.empty();
  private boolean repeated;

  public CrossSlotCharge(ScriptClient scripts, ChargeRequest chargeRequest) {
    this.scripts = scripts;
    this.chargeRequest = chargeRequest;
    this.receiptTag =
        chargeRequest.replayMarker() == null
            ? null
            : scripts.tag(chargeRequest.replayMarker().key());
    for (Charge charge : chargeRequest.charges()) {
      // The receipt decides whether a spare counter pays, so its tag cannot come later.
      if (charge.replayKey() != null) {
        addReceiptTag();
      }
      byTag.computeIfAbsent(scripts.tag(charge.key()), tag -> new ArrayList<>()).add(charge);
    }
    addReceiptTag();
  }

  public Future<ChargeOutcome> pay() {
    Future<?> done = Future.succeededFuture();
    for (var part : byTag.entrySet()) {
      done = done.compose(previous -> pay(part.getKey(), part.getValue()));
    }
    return done.compose(
        all -> isPaying() ? answer() : giveBack().compose(given -> answer()),
        outage -> giveBack().compose(given -> Future.failedFuture(outage)));
  }

  private boolean isPaying() {
    return waits.isEmpty() && badKey.isEmpty();
  }

  private Future<ChargeOutcome> answer() {
    ChargeResult decision =
        waits.isEmpty() ? ChargeResult.GRANTED : new ChargeResult.Refused(waits, repeated);
    return ChargeOutcome.of(decision, repeated, badKey);
  }

  private Future<ChargeReply> pay(String tag, List<Charge> charges) {
    ChargeRequest part =
        tag.equals(receiptTag)
            ? new ChargeRequest(charges, chargeRequest.replayMarker())
            : new ChargeRequest(charges.stream().map(this::settled).toList(), null);
    return scripts.decide(part, isPaying()).map(payment -> note(charges, payment));
  }

  private ChargeReply note(List<Charge> charges, ChargeReply payment) {
    repeated |= payment.repeated();
    badKey = badKey.or(payment::badKey);
    for (int i = 0; i < charges.size(); i++) {
      if (payment.waitMillis(i) > 0) {
        waits.put(charges.get(i).key(), Duration.ofMillis(payment.waitMillis(i)));
      }
    }
    if (isPaying()) {
      paid.add(payment);
    }
    return payment;
  }

  /** A charge that cannot be given back stays, which errs on the safe side. */
  private Future<?> giveBack() {
    return Future.join(paid.stream().map(scripts::giveBack).toList()).otherwiseEmpty();
  }

  private Charge settled(Charge charge) {
    return new Charge(
        charge.limit(), charge.keyToCharge(repeated), null, charge.cost(), charge.onFailure());
  }

  private void addReceiptTag() {
    if (receiptTag != null) {
      byTag.putIfAbsent(receiptTag, new ArrayList<>());
    }
  }
}
