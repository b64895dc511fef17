package nostr.sluice.store;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.longestWait;
import static nostr.sluice.limit.LimitFixtures.once;
import static nostr.sluice.limit.LimitFixtures.paidBy;
import static nostr.sluice.limit.LimitFixtures.retryIn;
import static nostr.sluice.limit.LimitFixtures.sharedBy;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static nostr.sluice.limit.LimitFixtures.withSpare;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Rate;
import nostr.sluice.limit.Store;
import nostr.sluice.nostr.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What every store promises, whatever it keeps its counters in. */
public abstract class StoreContract {
  protected final AtomicLong clock = new AtomicLong(1_800_000_000_000L);

  protected abstract <T> T ask(Function<Store, Future<T>> question);

  protected ChargeResult spend(ChargeRequest chargeRequest) {
    return ask(store -> store.spend(chargeRequest));
  }

  /** Asserts that the store holds something now, and will hold nothing after this long. */
  protected abstract void assertEverythingExpiresWithin(Duration time);

  @Test
  void aWindowAdmitsItsLastHitRefusesTheNextAndOpensAtItsEnd() {
    Charge hit = charge("alice", window("3/min"));
    assertThat(spend(hit)).isEqualTo(GRANTED);
    advance(ofSeconds(10));
    assertThat(drain(hit)).isEqualTo(2);
    assertThat(spend(hit)).isEqualTo(retryIn(ofSeconds(50), hit));

    advance(ofMillis(49_999));
    assertThat(spend(hit)).isEqualTo(retryIn(ofMillis(1), hit));

    advance(ofMillis(1));
    assertThat(drain(hit)).isEqualTo(1);
    assertThat(spend(hit)).isEqualTo(retryIn(ofSeconds(10), hit));
  }

  @EachAlgorithm
  void aBalanceIsWhatWouldBeAdmittedAndForgettingRestoresIt(String algorithm) {
    Charge hit = charge("alice", limit(algorithm, "7/min"));
    Supplier<Balance> balance = () -> ask(store -> store.balance(hit.limit(), hit.key(), null));
    assertThat(balance.get()).isEqualTo(new Balance(7, Duration.ZERO));
    spend(hit);
    spend(hit);
    assertThat(balance.get().left()).isEqualTo(5);
    assertThat(drain(hit)).isEqualTo(5);
    assertThat(balance.get().left()).isZero();
    assertThat(spend(hit)).isEqualTo(retryIn(balance.get().retryIn(), hit));

    ask(store -> store.reset(List.of("{bob}", hit.key())));
    assertThat(drain(hit)).isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource({
    "1/min,   ,     , 1,   32.5",
    "5/min,   ,     , 5,   6.1",
    "12/min,  1min, , 17,",
    "120/min, ,  200, 200,",
    "1/min,   1min, , 2,",
    "7/10s,   ,     , 7,"
  })
  void ewmaAdmitsItsBurstAndNeverRefusesItsRate(
      String text, String halfLife, Long burst, int coldBurst, Double waitSeconds) {
    Rate rate = Rate.parse(text);
    Limit limit =
        halfLife != null
            ? Ewma.withHalfLife(rate, Durations.parse(halfLife))
            : burst != null ? Ewma.withBurst(rate, burst) : Ewma.of(rate);

    assertThat(limit.burst()).isEqualTo(coldBurst);
    assertThat(drain(charge("bursty", limit))).isEqualTo(coldBurst);
    if (waitSeconds != null) {
      assertThat(longestWait(spend(charge("bursty", limit))).toMillis() / 1000.0)
          .isCloseTo(waitSeconds, within(0.05));
    }

    long start = clock.get();
    for (int i = 0; i < 600; i++) {
      clock.set(start + i * rate.period().toMillis() / rate.count());
      assertThat(spend(charge("steady", limit))).as("send %d", i).isEqualTo(GRANTED);
    }
  }

  @EachAlgorithm
  void theWaitIsTrueToTheMillisecondAndRefusalsDoNotLengthenIt(String algorithm) {
    Charge hit = charge("alice", limit(algorithm, "5/min"));
    assertThat(drain(hit)).isEqualTo(5);

    advance(longestWait(spend(hit)).minusMillis(1));
    assertThat(spend(hit)).isEqualTo(retryIn(ofMillis(1), hit));

    advance(ofMillis(1));
    assertThat(spend(hit)).isEqualTo(GRANTED);
  }

  @EachAlgorithm
  void aClockThatStepsBackGivesNothingAndTakesNothing(String algorithm) {
    Charge hit = charge("alice", limit(algorithm, "5/min"));
    spend(hit);

    advance(ofHours(-1));
    assertThat(drain(hit)).isEqualTo(4);
    Duration wait = longestWait(spend(hit));

    advance(ofHours(1));
    assertThat(spend(hit)).isEqualTo(retryIn(wait.minusHours(1), hit));
  }

  @EachAlgorithm
  void aRequestIsChargedWholeOrNotAtAll(String algorithm) {
    Charge before = charge("address", limit(algorithm, "5/min"));
    Charge tight = charge("alice", window("1/min"));
    Charge after = charge("route", limit(algorithm, "5/min"));
    assertThat(spend(before, tight, after)).isEqualTo(GRANTED);

    for (int i = 0; i < 10; i++) {
      advance(ofMillis(i % 2));
      assertThat(((ChargeResult.Refused) spend(before, tight, after)).waits())
          .containsOnlyKeys(tight.key());
    }
    assertThat(drain(before)).isEqualTo(4);
    assertThat(drain(after)).isEqualTo(4);
  }

  @Test
  void aRefusalNamesEveryChargeThatDoesNotFit() {
    Charge minute = charge("address", window("1/min"));
    Charge hour = charge("alice", window("1/hour"));
    spend(minute, hour);

    assertThat(spend(minute, charge("route", ewma("9/min")), hour))
        .isEqualTo(
            new ChargeResult.Refused(
                Map.of(minute.key(), ofMinutes(1), hour.key(), ofHours(1)), false));
  }

  @EachAlgorithm
  void aCostCountsInFull(String algorithm) {
    Limit limit = limit(algorithm, "10/min");
    assertThat(drain(charge("alice", limit, 4))).isEqualTo(2);
    assertThat(drain(charge("alice", limit, 1))).isEqualTo(2);

    advance(longestWait(spend(charge("alice", limit, 10))));
    assertThat(drain(charge("alice", limit, 10))).isEqualTo(1);
  }

  @EachAlgorithm
  void aReplayIsChargedToTheSpareCounter(String algorithm) {
    Charge author = withSpare(charge("alice", limit(algorithm, "2/min")));
    Charge elsewhere = withSpare(charge("address", limit(algorithm, "2/min")));
    ChargeRequest first = withReplayMarker("alice", "1", elsewhere, author);

    assertThat(drain(first)).as("once as new, twice as a repeat").isEqualTo(3);
    assertThat(((ChargeResult.Refused) spend(first)).waits())
        .containsOnlyKeys(author.key(), elsewhere.key());
    assertThat(spend(withReplayMarker("alice", "2", elsewhere, author))).isEqualTo(GRANTED);
    assertThat(spend(withReplayMarker("alice", "3", elsewhere, author))).isNotEqualTo(GRANTED);
  }

  @Test
  void aRefusedRequestLeavesNoReplayMarker() {
    Charge author = withSpare(charge("alice", window("1/hour")));
    Charge address = charge("address", window("1/min"));
    spend(address);
    assertThat(spend(withReplayMarker("alice", "1", author, address))).isNotEqualTo(GRANTED);

    advance(ofMinutes(1));
    assertThat(spend(withReplayMarker("alice", "1", author, address))).isEqualTo(GRANTED);
    assertThat(spend(author)).isEqualTo(retryIn(ofHours(1), author));
  }

  @EachAlgorithm
  void aChargeThatCountsOncePassesAgainWhenItsCounterIsFull(String algorithm) {
    Charge text = charge("events", limit(algorithm, "2/hour"));
    Charge address = charge("address", window("5/hour"));

    assertThat(spend(once("1", text), address)).isEqualTo(GRANTED);
    assertThat(spend(once("1", text), address)).isEqualTo(GRANTED);
    assertThat(spend(once("2", text), address)).isEqualTo(GRANTED);
    assertThat(spend(once("3", text), address)).isNotEqualTo(GRANTED);
    assertThat(spend(once("3", text), address)).isNotEqualTo(GRANTED);

    assertThat(drain(ChargeRequest.of(once("1", text), address)))
        .as("what the address has left")
        .isEqualTo(2);
  }

  @Test
  void aRefusedRequestIsNotTakenForOneThatWasCounted() {
    Charge text = charge("events", window("1/hour"));
    Charge address = charge("address", window("1/hour"));
    spend(address);

    assertThat(spend(once("1", text), address)).isNotEqualTo(GRANTED);
    assertThat(spend(once("2", text))).isEqualTo(GRANTED);
    assertThat(spend(once("1", text))).isNotEqualTo(GRANTED);
  }

  @Test
  void aPayersRepeatsAreFreeAlsoWhenTheCounterIsFull() {
    Charge text = charge("events", ewma("3/hour"));

    assertThat(admittedOf(text, 1, 2, 1, 3, 4)).containsExactly(1, 2, 1, 3);
    assertThat(admittedOf(text, 1, 1, 2, 2, 2)).containsExactly(1, 2, 2);

    advance(ofMinutes(20));
    assertThat(admittedOf(text, 1, 1, 1, 1, 3)).as("a new payment").containsExactly(1, 1, 1, 3);
  }

  @Test
  void aCounterForgetsAllButItsLatestPayers() {
    Charge text = charge("events", ewma("17/hour"));
    admittedOf(text, IntStream.rangeClosed(1, 17).toArray());

    assertThat(admittedOf(text, 1, 2, 17)).containsExactly(2, 17);
  }

  @Test
  void aHeavySenderLeavesRoomInASharedCounterAndIsToldItsOwnWait() {
    Charge total = charge("route", ewma("100/min"));
    Charge heavy = sharedBy("heavy", total);

    assertThat(drain(heavy)).isEqualTo(75);
    assertThat(
            this.<Balance>ask(store -> store.balance(total.limit(), total.key(), heavy.shareKey())))
        .isEqualTo(new Balance(0, longestWait(spend(heavy))));
    advance(longestWait(spend(heavy)).minusMillis(1));
    assertThat(spend(heavy)).isEqualTo(retryIn(ofMillis(1), heavy));
    advance(ofMillis(1));
    assertThat(drain(heavy)).isEqualTo(1);

    int others = 0;
    for (int sender = 0; sender < 40; sender++) {
      others += spend(sharedBy("light " + sender, total)).equals(GRANTED) ? 1 : 0;
    }
    assertThat(others).as("the rest of the burst").isEqualTo(25);
  }

  @Test
  void aRefusedRequestAddsNothingToAShare() {
    Charge share = sharedBy("alice", charge("route", ewma("100/min")));
    Charge address = charge("address", window("1/hour"));
    spend(address);

    for (int i = 0; i < 50; i++) {
      advance(ofMillis(1));
      assertThat(spend(share, address)).isNotEqualTo(GRANTED);
    }

    assertThat(drain(share)).isEqualTo(75);
  }

  @EachAlgorithm
  void aChangedRateKeepsTheCounter(String algorithm) {
    assertThat(drain(charge("alice", limit(algorithm, "5/min")))).isEqualTo(5);
    assertThat(drain(charge("alice", limit(algorithm, "8/min")))).isEqualTo(3);

    Charge stricter = charge("alice", limit(algorithm, "2/min"));
    advance(longestWait(spend(stricter)));
    assertThat(spend(stricter)).isEqualTo(GRANTED);
  }

  @Test
  void aLongerPeriodDoesNotCountAllOfHistoryAsRecent() {
    for (int i = 0; i < 100; i++) {
      advance(ofSeconds(20));
      assertThat(spend(charge("alice", window("5/min")))).isEqualTo(GRANTED);
    }
    assertThat(drain(charge("alice", window("50/10min")))).isBetween(20, 47);
  }

  @Test
  void everyKeyExpires() {
    Charge ewma = withSpare(charge("alice", ewma("5/min")));
    Charge window = withSpare(charge("address", window("5/min")));
    drain(withReplayMarker("alice", "1", ewma, window));
    spend(once("1", sharedBy("alice", charge("events", ewma("5/min")))));
    spend(charge("refused", ewma("5/min")), charge("also refused", window("5/min")), window);

    assertEverythingExpiresWithin(ofHours(1));
  }

  private ChargeResult spend(Charge... charges) {
    return spend(ChargeRequest.of(charges));
  }

  /** Sends a new request from each payer in turn. */
  private List<Integer> admittedOf(Charge charge, int... payers) {
    return IntStream.of(payers)
        .filter(payer -> spend(once(Hex.random(4), paidBy(payer, charge))).equals(GRANTED))
        .boxed()
        .toList();
  }

  private int drain(Charge charge) {
    return drain(ChargeRequest.of(charge));
  }

  /** How often the request is granted before its first refusal. */
  private int drain(ChargeRequest chargeRequest) {
    int granted = 0;
    while (granted < 1000 && spend(chargeRequest).equals(GRANTED)) {
      granted++;
    }
    return granted;
  }

  private void advance(Duration time) {
    clock.addAndGet(time.toMillis());
  }
}
