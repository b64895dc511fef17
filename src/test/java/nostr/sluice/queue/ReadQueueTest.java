package nostr.sluice.queue;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.queue.Simulation.TRIVIAL;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.queue.SimulatedClient.Fate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The queue's promises, as timelines on a simulated relay. Q is one costly read. */
class ReadQueueTest {
  private static final Duration Q = ofMillis(150);
  private static final Duration CHEAP = ofMillis(2);
  private static final Duration NEAR = ofNanos(200_000);

  private Simulation world = new Simulation(1, NEAR);

  @ParameterizedTest
  @CsvSource({"1, 0", "4, 0", "32, 0", "1, 100", "8, 100"})
  void aPoliteClientWaitsLittleBehindABurstOfCostlyReads(int threads, int roundTripMillis) {
    Duration roundTrip = NEAR.plusMillis(roundTripMillis);
    world = new Simulation(threads, roundTrip);
    client("heavy").ask(4_000, Q);
    SimulatedClient polite = polite();

    world.run(ofSeconds(15));

    assertThat(polite.waits).hasSizeGreaterThan(50);
    assertThat(polite.percentile(100).minus(roundTrip)).isLessThan(Q.multipliedBy(5));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 150, 100",
    "1, 0, 1, 2000",
    "3, 0, 350, 100",
    "8, 0, 100, 200",
    "8, 0, 20, 1000",
    "64, 0, 200, 2000",
    "2, 0, 3000, 20",
    "1, 100, 150, 100",
    "1, 100, 30, 400",
    "1, 50, 2, 5000",
    "8, 100, 100, 1000",
    "16, 200, 50, 8000"
  })
  void aLoneClientGetsMostOfAnIdleRelay(int threads, int roundTripMillis, int millis, int reads) {
    Duration roundTrip = NEAR.plusMillis(roundTripMillis);
    world = new Simulation(threads, roundTrip);
    SimulatedClient lone = client("lone").ask(reads, ofMillis(millis));

    world.run(ofMinutes(3));

    double direct = (double) reads * millis / threads + roundTripMillis;
    assertThat(lone.waits).hasSize(reads);
    assertThat(direct / lone.lastAnswer.toMillis()).isGreaterThan(0.8);
  }

  @Test
  void fiftyCostlyAddressesKeepTheRelayBusyAndShareIt() {
    var heavy = new ArrayList<SimulatedClient>();
    for (int i = 0; i < 50; i++) {
      SimulatedClient each = client("heavy" + i);
      world.every(ofSeconds(1), ofMillis(20L * i), () -> each.ask(1, Q));
      heavy.add(each);
    }
    world.run(ofSeconds(10));
    SimulatedClient polite = polite();

    world.run(ofSeconds(50));

    assertThat(polite.percentile(90)).isLessThan(Q.multipliedBy(3));
    assertThat(ofNanos(world.busyNanos)).isGreaterThan(ofSeconds(57));
    assertThat(heavy).allSatisfy(each -> assertThat(each.sent).isBetween(7, 9));
  }

  @Test
  void aRelayThatReordersDoesNotMakeAPoliteClientLookCostly() {
    world.reorders = true;
    IntStream.range(0, 50).forEach(i -> client("heavy" + i).ask(100, Q));
    world.run(ofSeconds(10));
    SimulatedClient polite = polite();
    world.every(ofSeconds(3), ofSeconds(1), () -> polite.ask(20, CHEAP));

    world.run(ofMinutes(2));

    assertThat(polite.charged).isLessThan(CHEAP.multipliedBy(2L * polite.sent));
    assertThat(polite.percentile(90)).isLessThan(Q.multipliedBy(10));
  }

  @Test
  void addressesShareTimeAndNotReads() {
    SimulatedClient costly = client("costly").ask(1_000, Q.multipliedBy(4));
    SimulatedClient lesser = client("lesser").ask(1_000, Q);

    world.run(ofMinutes(1));

    assertThat(costly.sent).isBetween(48, 53);
    assertThat(lesser.sent).isBetween(192, 208);
  }

  @Test
  void moreConnectionsGiveAnAddressNoMoreTimeAndTakeTurnsWithinIt() {
    List<SimulatedClient> many =
        Stream.generate(() -> client("many").ask(500, Q)).limit(4).toList();
    SimulatedClient one = client("one").ask(500, Q);

    world.run(ofMinutes(1));

    assertThat(one.sent).isBetween(195, 205);
    assertThat(many).allSatisfy(each -> assertThat(each.sent).isBetween(47, 53));
  }

  @Test
  void aLongTimeUserIsNotStarvedByANewcomer() {
    SimulatedClient old = client("old").ask(1_000, Q);
    world.run(ofMinutes(1));
    int before = old.sent;

    client("new").ask(1_000, Q);
    world.run(ofSeconds(6));

    assertThat(old.sent - before).isGreaterThan(16);
  }

  @Test
  void aGroupThatGoesFirstTakesEveryTurn() {
    SimulatedClient stranger = client("stranger").ask(100, Q);
    SimulatedClient member = new SimulatedClient(world, "member", true).ask(20, Q);

    world.run(Q.multipliedBy(20));

    assertThat(member.sent).isGreaterThanOrEqualTo(18);
    assertThat(stranger.sent).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"0, 0, false", "0, 100, false", "0, 0, true", "1, 0, false", "4, 0, false"})
  void readsThatGetNoAnswerAllReachAnIdleRelay(int fixed, int roundTripMillis, boolean noProbes) {
    world = new Simulation(1, NEAR.plusMillis(roundTripMillis));
    world.refusesProbes = noProbes;
    world.queue.setConcurrency(fixed == 0 ? OptionalInt.empty() : OptionalInt.of(fixed));
    SimulatedClient client = client("unanswered", Fate.IGNORED).ask(200, TRIVIAL);

    world.run(ofSeconds(5));

    assertThat(client.sent).isEqualTo(200);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void cheapReadsOpenNoWindowForCostlyOnesBehindThem(Fate ofTheCheapOnes) {
    client("attacker", ofTheCheapOnes).ask(200, TRIVIAL);
    SimulatedClient costly = client("attacker");
    world.schedule(ofMillis(80).toNanos(), () -> costly.ask(400, Q));
    SimulatedClient polite = polite();

    world.run(ofSeconds(20));

    assertThat(polite.percentile(100)).isLessThan(Q.multipliedBy(6));
  }

  @Test
  void readsThatAreGivenUpLeaveNoWindowOpen() {
    client("attacker", Fate.IGNORED).ask(300, TRIVIAL);
    world.run(ofMillis(2_200));
    SimulatedClient polite = polite();

    client("attacker").ask(300, Q);
    world.run(ofSeconds(20));

    assertThat(polite.percentile(100)).isLessThan(Q.multipliedBy(6));
  }

  @Test
  void aReadThatIsLeftJustBeforeItsAnswerHasStillUsedItsTime() {
    world = new Simulation(8, NEAR);
    SimulatedClient leaver = client("leaver").ask(1, ofSeconds(2));
    world.run(ofMillis(1_900));

    leaver.leave();
    world.run(ofSeconds(1));

    assertThat(leaver.charged).isBetween(ofMillis(1_850), ofSeconds(2));
  }

  @Test
  void aClientThatClosesACheapReadDoesNotPayForTheCostlyOneBehindIt() {
    SimulatedClient victim = client("victim").ask(1, CHEAP);
    SimulatedClient attacker = client("attacker").ask(1, CHEAP);
    world.run(ofSeconds(1));
    victim.fate = Fate.CLOSED;

    victim.ask(1, CHEAP);
    attacker.ask(1, Q);
    world.run(ofSeconds(1));

    assertThat(victim.charged).isLessThan(CHEAP.multipliedBy(3));
  }

  @Test
  void aCheapHistoryDoesNotPassCostlyReadsOnToAHeavyClient() {
    SimulatedClient attacker = client("attacker").ask(1, CHEAP);
    SimulatedClient heavy = client("heavy").ask(1_000, Q);
    world.run(ofSeconds(1));

    attacker.ask(1_000, Q);
    world.run(ofMinutes(1));

    assertThat(attacker.sent).isLessThan(210);
    assertThat(heavy.charged).isLessThan(Q.multipliedBy(heavy.sent + 1L));
  }

  @Test
  void aBusyGroupThatGoesFirstDoesNotPushNewcomersBehindTheOthers() {
    var member = new SimulatedClient(world, "member", true);
    world.every(ofMillis(500), Duration.ZERO, () -> member.ask(1, Q));
    IntStream.range(0, 4).forEach(i -> client("heavy" + i).ask(1_000, Q));
    world.run(ofMinutes(2));

    SimulatedClient newcomer = client("newcomer").ask(1, CHEAP);
    world.run(Q.multipliedBy(5));

    assertThat(newcomer.waits).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, ReadQueue.UNLIMITED})
  void probesKeepTheirPauseUnderALastingLoad(int concurrency) {
    world = new Simulation(8, NEAR);
    world.queue.setConcurrency(OptionalInt.of(concurrency));
    SimulatedClient client = client("steady");
    world.every(ofMillis(50), Duration.ZERO, () -> client.ask(1, Q));
    world.run(ofMinutes(2));
    IntStream.range(0, 8).forEach(i -> world.send(ofSeconds(1), () -> {}));
    int before = world.probes;

    world.run(ofSeconds(10));

    assertThat(world.probes - before).isLessThan(1_000);
  }

  @Test
  void closingAReadNeitherFreesItsPlaceNorPassesItsCostOn() {
    SimulatedClient closer = client("closer", Fate.CLOSED).ask(400, Q);
    SimulatedClient polite = polite();

    world.run(ofSeconds(20));

    assertThat(polite.percentile(100)).isLessThan(Q.multipliedBy(5));
    assertThat(polite.charged).isLessThan(ofMillis(500));
    assertThat(closer.charged).isGreaterThan(ofSeconds(15));
  }

  @Test
  void leavingNeitherFreesAPlaceNorPassesTheCostOn() {
    world.every(ofMillis(20), Duration.ZERO, () -> client("leaver").ask(5, Q).leave());
    SimulatedClient polite = polite();

    world.run(ofSeconds(20));

    assertThat(polite.percentile(100)).isLessThan(Q.multipliedBy(5));
    assertThat(polite.charged).isLessThan(ofMillis(500));
  }

  @Test
  void aReadPaysForItsOwnTimeAndNotForItsWait() {
    SimulatedClient heavy = client("heavy").ask(100, Q);
    SimulatedClient polite = polite();

    world.run(ofSeconds(20));

    assertThat(heavy.charged).isBetween(Q.multipliedBy(98), Q.multipliedBy(102));
    assertThat(polite.charged).isLessThan(CHEAP.multipliedBy(polite.sent + 1L));
  }

  @Test
  void onManyThreadsQuickAnswersToOthersDoNotHideALongRead() {
    world = new Simulation(8, NEAR);
    SimulatedClient busy = client("busy");
    world.every(ofMillis(5), Duration.ZERO, () -> busy.ask(1, CHEAP));
    SimulatedClient heavy = client("heavy").ask(1, ofSeconds(5));

    world.run(ofSeconds(6));

    assertThat(heavy.charged).isBetween(ofMillis(4_800), ofMillis(5_001));
  }

  @Test
  void theWayToARemoteRelayCostsNothing() {
    world = new Simulation(1, ofMillis(200));
    SimulatedClient client = client("far");
    world.every(ofSeconds(1), Duration.ZERO, () -> client.ask(1, CHEAP));
    world.run(ofSeconds(2));
    Duration before = client.charged;

    world.run(ofSeconds(100));

    assertThat(client.charged.minus(before)).isBetween(ofMillis(150), ofMillis(250));
  }

  @Test
  void itFindsTheCapacityAgainAfterTheRelayHasMovedAway() {
    world = new Simulation(8, NEAR);
    SimulatedClient client = client("lone").ask(100_000, ofMillis(100));
    world.run(ofSeconds(5));
    world.moveRelay(ofMillis(200));
    world.run(ofSeconds(70));
    int before = client.sent;

    world.run(ofSeconds(10));

    assertThat(client.sent - before).isGreaterThan(640);
  }

  @ParameterizedTest
  @EnumSource(names = {"ANSWERED", "CLOSED"})
  void aFixedConcurrencyIsNotExceeded(Fate fate) {
    world = new Simulation(64, NEAR);
    world.queue.setConcurrency(OptionalInt.of(3));
    SimulatedClient client = client("lone", fate).ask(30, Q);

    world.run(ofSeconds(10));

    assertThat(client.sent).isEqualTo(30);
    assertThat(client.mostAtOnce).isEqualTo(3);
  }

  @Test
  void whileTheRelayKeepsUpNobodyWaitsAndNoProbeIsSent() {
    world = new Simulation(64, NEAR);
    List<SimulatedClient> clients = IntStream.range(0, 50).mapToObj(i -> client("c" + i)).toList();
    for (SimulatedClient each : clients) {
      each.ask(1, TRIVIAL);
      world.run(ofMillis(1));
      each.waits.clear();
    }
    world.every(ofMillis(10), Duration.ZERO, () -> clients.forEach(each -> each.ask(1, TRIVIAL)));

    world.run(ofSeconds(2));

    assertThat(clients).allSatisfy(each -> assertThat(each.waits).containsOnly(TRIVIAL.plus(NEAR)));
    assertThat(world.probes).isZero();
  }

  @Test
  void aQuietQueueStopsProbingAndForgetsItsWindow() {
    world = new Simulation(32, NEAR);
    client("unanswered", Fate.IGNORED).ask(10, TRIVIAL);
    client("lone").ask(300, Q);
    world.run(ofSeconds(1));
    assertThat(world.queue.window()).isGreaterThan(30);
    world.run(ofSeconds(5));
    int probes = world.probes;

    world.run(ofMinutes(1));

    assertThat(world.probes).isEqualTo(probes);
    assertThat(world.queue.window()).isEqualTo(AdaptiveWindow.MIN);
    assertThat(world.queue.depth()).isZero();
  }

  private SimulatedClient polite() {
    SimulatedClient polite = client("polite");
    world.every(ofMillis(230), ofMillis(50), () -> polite.ask(1, CHEAP));
    return polite;
  }

  private SimulatedClient client(String address) {
    return client(address, Fate.ANSWERED);
  }

  private SimulatedClient client(String address, Fate fate) {
    var client = new SimulatedClient(world, address, false);
    client.fate = fate;
    return client;
  }
}
