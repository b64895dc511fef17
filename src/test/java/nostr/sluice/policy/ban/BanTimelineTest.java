package nostr.sluice.policy.ban;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.limit.Rate;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.BanTarget;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bans on a fake clock, with notices that arrive late, twice or out of order. */
class BanTimelineTest {
  private static final AutoBanSettings RULE =
      new AutoBanSettings(Rate.parse("1/min"), ofMinutes(10), ofMinutes(30), List.of());

  private static final BanOrigin OPERATOR = new BanOrigin(BanOrigin.Cause.OPERATOR, "", "");
  private static final BanOrigin AUTOMATIC = new BanOrigin(BanOrigin.Cause.AUTO, "", "");

  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final ReplicaBroadcast broadcast = new ReplicaBroadcast();
  private final BanRegistry bans =
      new BanRegistry(() -> Optional.of(RULE), broadcast, () -> now, ban -> {});
  private final Client client = client(1);
  private final BanScope scope = BanScope.everywhere(client.range());

  private Ban ban(Client whom, Duration duration) {
    return bans.ban(BanScope.everywhere(whom.range()), duration, OPERATOR).orElseThrow();
  }

  private Ban decision(int number, int seconds, BanOrigin origin) {
    return new Ban(
        BanScope.everywhere(client(number).range()), now.plusSeconds(seconds), 0, now, origin);
  }

  private BanTable tableOfTen() {
    return new BanTable(10L * decision(1, 1, OPERATOR).heapBytes());
  }

  private static Client client(int number) {
    return new Client(IpAddress.of(ByteBuffer.allocate(4).putInt(10 << 24 | number).array()), 64);
  }

  private long minutesLeft() {
    return bans.inForce()
        .covering(scope.target())
        .findFirst()
        .map(ban -> Duration.between(now, ban.until()).toMinutes())
        .orElse(0L);
  }

  /** Earns a ban, sits it out, and returns its minutes. */
  private long offend() {
    Optional<Ban> previous = bans.last(client);
    IntStream.range(0, 5).forEach(i -> bans.banAutomatically(client, previous, RULE, AUTOMATIC));
    long minutes = minutesLeft();
    now = now.plus(ofMinutes(minutes));
    return minutes;
  }

  private String notice(int madeMinutesAgo, int minutesLeft, boolean automatic) {
    return new Ban(
            scope,
            now.plus(ofMinutes(minutesLeft)),
            automatic ? 1 : 0,
            now.minus(ofMinutes(madeMinutesAgo)),
            automatic ? AUTOMATIC : OPERATOR)
        .format();
  }

  @Test
  void eachRepeatDoublesTheBanUntilTheAddressHasBehavedForLong() {
    assertThat(Stream.generate(this::offend).limit(4)).containsExactly(10L, 20L, 30L, 30L);
    now = now.plus(ofMinutes(30));
    assertThat(offend()).isEqualTo(10);

    ban(client, ofHours(1));
    bans.lift(scope, OPERATOR);
    assertThat(offend()).as("after a pardon").isEqualTo(10);
  }

  @Test
  void expiredBansNeverPushOutLiveOnes() {
    var table = tableOfTen();
    IntConsumer banForAMinute = i -> table.add(decision(i, 60, OPERATOR), now);
    IntStream.range(0, 10).forEach(banForAMinute);
    now = now.plus(ofMinutes(2));
    IntStream.range(10, 15).forEach(banForAMinute);

    assertThat(table.all()).hasSize(10).filteredOn(it -> it.longest().isInForce(now)).hasSize(5);
  }

  @Test
  void aFloodOfAutomaticBansPushesOutNoneOfAnOperators() {
    var table = tableOfTen();
    table.add(decision(1, 60, OPERATOR), now);
    for (int i = 2; i < 100; i++) {
      table.add(decision(i, 600, AUTOMATIC), now);
    }

    assertThat(table.all()).hasSize(10);
    assertThat(table.of(scope)).isPresent();
  }

  @Test
  void aLiftedBanDoesNotReturnWithItsOwnNotice() {
    Ban ban = ban(client, ofHours(1));
    bans.lift(scope, OPERATOR);
    broadcast.publish("ban", ban.format(), ofHours(1));

    assertThat(minutesLeft()).isZero();
  }

  @Test
  void aLiftOutranksABanFromAClockThatIsAhead() {
    broadcast.publish("ban", notice(-5, 60, false), ofHours(1));

    bans.lift(scope, OPERATOR);
    assertThat(minutesLeft()).isZero();
  }

  @Test
  void theOrderOfArrivalMakesNoDifference() {
    var notices =
        new ArrayList<>(
            List.of(
                notice(9, 900, true),
                notice(8, 800, false),
                notice(7, 70, false),
                notice(6, 10, true)));
    var random = new Random(1);
    for (int round = 0; round < 50; round++) {
      var other = new ReplicaBroadcast();
      var replica = new BanRegistry(Optional::empty, other, () -> now, ban -> {});
      Collections.shuffle(notices, random);
      notices.forEach(notice -> other.publish("ban", notice, ofHours(1)));

      assertThat(replica.inForce().all().map(Ban::until))
          .as("after %s", notices)
          .containsExactly(now.plus(ofMinutes(70)));
    }
  }

  @Test
  void aShortNoticeIsReadAndOneThatComesTooLateIsFollowedByTheBanThatStands() {
    Ban operators = ban(client, ofDays(30));
    var journal = new ArrayList<String>();
    String late = "ban %s %d 1".formatted(client.ip(), now.plus(ofMinutes(10)).toEpochMilli());
    String other = "ban 2001:db8::/64 %d 0".formatted(now.plus(ofMinutes(10)).toEpochMilli());
    long serial = (now.toEpochMilli() + 1) * 1000;

    broadcast.sync(
        (posts, after) -> {
          posts.forEach(post -> journal.add(post.text()));
          return Future.succeededFuture(
              new ReplicaJournal.Page(
                  "1",
                  after > 0
                      ? List.of()
                      : List.of(
                          new ReplicaJournal.Entry(serial, late),
                          new ReplicaJournal.Entry(serial + 1, other))));
        });

    assertThat(bans.inForce().all().map(ban -> ban.target().value()))
        .containsExactlyInAnyOrder(client.ip(), "2001:db8::/64");
    assertThat(minutesLeft()).isEqualTo(ofDays(30).toMinutes());
    assertThat(journal).containsExactly("ban " + operators.format(), "ban " + operators.format());
  }

  @Test
  void moreBansThanCanWaitAllReachTheJournal() {
    IntStream.range(0, 12_000).forEach(i -> ban(client(i), ofHours(1)));
    var journal = new HashSet<String>();

    broadcast.sync(
        (posts, after) -> {
          posts.forEach(post -> journal.add(post.text()));
          return Future.succeededFuture(new ReplicaJournal.Page("1", List.of()));
        });

    assertThat(journal).hasSize(12_000);
  }

  @Test
  void aLiftFromAClockThatIsAheadIsNoBan() {
    broadcast.publish("ban", notice(-5, 5, false), ofHours(1));

    assertThat(bans.inForce().all()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"60 0, 0", "0 60, 60", "60 30 10, 10"})
  void ofShortNoticesInOneMillisecondTheLastCounts(String minutes, long left) {
    var entries = new ArrayList<ReplicaJournal.Entry>();
    for (String each : minutes.split(" ", -1)) {
      long until = now.plus(ofMinutes(Long.parseLong(each))).toEpochMilli();
      entries.add(
          new ReplicaJournal.Entry(
              now.toEpochMilli() * 1000 + entries.size(),
              "ban %s %d 0".formatted(client.ip(), until)));
    }

    broadcast.sync((posts, after) -> Future.succeededFuture(new ReplicaJournal.Page("1", entries)));

    assertThat(minutesLeft()).isEqualTo(left);
  }

  @Test
  void aShortBanHoldsAfterALiftFromAClockThatIsAhead() {
    broadcast.publish("ban", notice(-5, 5, false), ofHours(1));
    ban(client, ofMinutes(1));

    assertThat(minutesLeft()).isPositive();
  }

  @Test
  void anOperatorsBansLeaveRoomForAutomaticOnesUntilTheyEnd() {
    BanTable table = tableOfTen();
    IntStream.range(0, 7).forEach(i -> table.add(decision(i, 60, OPERATOR), now));
    assertThat(table.hasRoomForOperator(now)).isTrue();

    table.add(decision(7, 60, OPERATOR), now);
    assertThat(table.hasRoomForOperator(now)).isFalse();
    assertThat(table.hasRoomForOperator(now.plusSeconds(60))).isTrue();
  }

  /** If one did not, two replicas would keep correcting each other. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ip     | 2001:db8::/32   |           | me | a reason",
        "ip     | 192.0.2.0/24    | a @ route | '' | + = % @ ü",
        "phrase | Frée = 100% @ x |           | me | ''",
        "kind   | 4               | main      | '' | ''"
      })
  void aNoticeReadsBackAsItWasWritten(
      String type, String value, String route, String by, String reason) {
    var scoped = new BanScope(BanTarget.parse(type, value), route);
    Ban ban =
        bans.ban(scoped, Ban.FOREVER, BanOrigin.operator(scoped.target(), 64, by, reason))
            .orElseThrow();

    assertThat(Ban.parse(ban.format(), any -> now)).contains(ban);
    assertThat(Ban.parse(ban.format() + "  a later field", any -> now).map(Ban::scope))
        .contains(scoped);
  }

  @Test
  void twoReplicasThatBanInTheSameMillisecondAgreeOnOneOfTheTwo() {
    Ban one = decision(1, 60, new BanOrigin(BanOrigin.Cause.AUTO, "notes", ""));
    Ban other = decision(1, 60, new BanOrigin(BanOrigin.Cause.AUTO, "reads", ""));

    assertThat(BanHistory.of(one).with(other)).isEqualTo(BanHistory.of(other).with(one));
  }

  @Test
  void aSavedBanIsPostedOnlyAfterTheJournalHasBeenRead() {
    broadcast.restore("ban " + notice(10, 60, false));
    String lift = "ban " + notice(5, -5, false);
    var journal = new ArrayList<String>();

    broadcast.sync(
        (posts, after) -> {
          posts.forEach(post -> journal.add(post.text()));
          return Future.succeededFuture(
              new ReplicaJournal.Page(
                  "1", after > 0 ? List.of() : List.of(new ReplicaJournal.Entry(1, lift))));
        });

    assertThat(journal).containsExactly(lift);
    assertThat(minutesLeft()).isZero();
  }

  @Test
  void aReplicaThatMissedALiftIsToldOfItAndNotOnlyOfTheBanThatFollowed() {
    String lift = "ban " + notice(5, -5, false);
    String automatic = "ban " + notice(1, 10, true);
    Stream.of(lift, automatic, "ban " + notice(9, 900, false)).forEach(broadcast::restore);
    var journal = new ArrayList<String>();

    broadcast.sync(
        (posts, after) -> {
          posts.forEach(post -> journal.add(post.text()));
          return Future.failedFuture("enough");
        });

    assertThat(journal).contains(lift).endsWith(automatic);
  }

  @Test
  void liftedBansNeverPushOutLiveOnes() {
    BanTable table = tableOfTen();
    IntStream.range(0, 10).forEach(i -> table.add(decision(i, 86_400, OPERATOR), now));
    now = now.plusSeconds(1);
    IntStream.range(0, 10).forEach(i -> table.add(decision(i, 0, OPERATOR), now));

    table.add(decision(10, 60, AUTOMATIC), now);

    assertThat(table.of(BanScope.everywhere(client(10).range()))).isPresent();
  }

  @Test
  void aBanForeverIsKeptForeverAndItsLiftingIsNot() {
    ban(client, Ban.FOREVER);
    now = now.plus(ofDays(3650));
    assertThat(broadcast.stateOf("ban")).hasSize(1);

    bans.lift(scope, OPERATOR);
    now = now.plus(ofDays(365));
    assertThat(broadcast.stateOf("ban")).as("while the ban's notice may be left").hasSize(1);
    now = now.plus(ofDays(2));
    assertThat(broadcast.stateOf("ban")).isEmpty();
  }
}
