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
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.Client;
import org.junit.jupiter.api.Test;

/** Bans on a fake clock, with notices that arrive late, twice or out of order. */
class BanTimelineTest {
  private static final AutoBanSettings RULE =
      new AutoBanSettings(Rate.parse("1/min"), ofMinutes(10), ofMinutes(30), List.of());

  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final ReplicaBroadcast broadcast = new ReplicaBroadcast();
  private final BanRegistry bans =
      new BanRegistry(() -> Optional.of(RULE), broadcast, () -> now, ban -> {});
  private final Client client = client(1);
  private final IpRange range = IpRange.parse(client.ip());

  private static Client client(int number) {
    return new Client(IpAddress.of(ByteBuffer.allocate(4).putInt(10 << 24 | number).array()), 64);
  }

  private long minutesLeft() {
    return bans.current(client.address())
        .map(ban -> Duration.between(now, ban.until()).toMinutes())
        .orElse(0L);
  }

  /** Earns a ban, sits it out, and returns its minutes. */
  private long offend() {
    Optional<Ban> previous = bans.last(client);
    IntStream.range(0, 5).forEach(i -> bans.banAutomatically(client, previous, RULE));
    long minutes = minutesLeft();
    now = now.plus(ofMinutes(minutes));
    return minutes;
  }

  private String notice(int madeMinutesAgo, int minutesLeft, boolean automatic) {
    return new Ban(
            range,
            now.plus(ofMinutes(minutesLeft)),
            automatic ? 1 : 0,
            now.minus(ofMinutes(madeMinutesAgo)),
            automatic)
        .format();
  }

  @Test
  void eachRepeatDoublesTheBanUntilTheAddressHasBehavedForLong() {
    assertThat(Stream.generate(this::offend).limit(4)).containsExactly(10L, 20L, 30L, 30L);
    now = now.plus(ofMinutes(30));
    assertThat(offend()).isEqualTo(10);

    bans.ban(client, ofHours(1));
    assertThat(bans.lift(range, range)).isTrue();
    assertThat(offend()).as("after a pardon").isEqualTo(10);
  }

  @Test
  void expiredBansNeverPushOutLiveOnes() {
    var table = new BanTable(10);
    IntConsumer banForAMinute =
        i -> table.add(new Ban(client(i).range(), now.plusSeconds(60), 0, now, false), now);
    IntStream.range(0, 10).forEach(banForAMinute);
    now = now.plus(ofMinutes(2));
    IntStream.range(10, 15).forEach(banForAMinute);

    assertThat(table.all()).hasSize(10).filteredOn(it -> it.longest().isInForce(now)).hasSize(5);
  }

  @Test
  void aFloodOfAutomaticBansPushesOutNoneOfAnOperators() {
    var table = new BanTable(10);
    table.add(new Ban(range, now.plusSeconds(60), 0, now, false), now);
    for (int i = 2; i < 100; i++) {
      table.add(new Ban(IpRange.parse(client(i).ip()), now.plusSeconds(600), 1, now, true), now);
    }

    assertThat(table.all()).hasSize(10);
    assertThat(table.of(range)).isPresent();
  }

  @Test
  void aLiftedBanDoesNotReturnWithItsOwnNotice() {
    Ban ban = bans.ban(client, ofHours(1));
    bans.lift(range, range);
    broadcast.publish("ban", ban.format(), ofHours(1));

    assertThat(minutesLeft()).isZero();
  }

  @Test
  void aLiftOutranksABanFromAClockThatIsAhead() {
    broadcast.publish("ban", notice(-5, 60, false), ofHours(1));

    assertThat(bans.lift(range, range)).isTrue();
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

      assertThat(replica.active().map(Ban::until))
          .as("after %s", notices)
          .containsExactly(now.plus(ofMinutes(70)));
    }
  }

  @Test
  void aShortNoticeIsReadAndOneThatComesTooLateIsFollowedByTheBanThatStands() {
    Ban operators = bans.ban(client, ofDays(30));
    var journal = new ArrayList<String>();
    String late = "ban %s %d 1".formatted(range, now.plus(ofMinutes(10)).toEpochMilli());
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

    assertThat(bans.active().map(Ban::ip)).containsExactlyInAnyOrder(client.ip(), "2001:db8::/64");
    assertThat(minutesLeft()).isEqualTo(ofDays(30).toMinutes());
    assertThat(journal).containsExactly("ban " + operators.format(), "ban " + operators.format());
  }

  @Test
  void moreBansThanCanWaitAllReachTheJournal() {
    IntStream.range(0, 12_000).forEach(i -> bans.ban(client(i), ofHours(1)));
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

    assertThat(bans.current(client.address())).isEmpty();
  }

  @Test
  void aShortBanHoldsAfterALiftFromAClockThatIsAhead() {
    broadcast.publish("ban", notice(-5, 5, false), ofHours(1));
    bans.ban(client, ofMinutes(1));

    assertThat(minutesLeft()).isPositive();
  }
}
