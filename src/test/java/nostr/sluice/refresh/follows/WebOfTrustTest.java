package nostr.sluice.refresh.follows;

import static nostr.sluice.testing.FollowListRelay.followList;
import static nostr.sluice.testing.NostrMessages.forged;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.refresh.fetch.Snapshot;
import nostr.sluice.testing.FollowListRelay;
import org.junit.jupiter.api.Test;

/** Who is in a web of trust. */
class WebOfTrustTest extends FollowsFixture {
  final String key = Hex.random(32);

  @Test
  void aKeyBeyondDepthOneNeedsEnoughDifferentFollowers() throws IOException {
    minFollowers = 2;
    List<Signer> friends = ownerFollows(2);
    String once = Hex.random(32);
    String sameSecondHalf = "0".repeat(32) + once.substring(32);
    relay.store(followList(friends.get(0), 2, List.of(key, once, once, sameSecondHalf, "no key")));
    relay.store(followList(friends.get(1), 2, List.of(key, owner.pubkey())));

    Snapshot web = fetch(null);

    assertHoldsOnly(web, owner.pubkey(), friends.get(0).pubkey(), friends.get(1).pubkey(), key);
    assertThat(web.warning()).isNull();
  }

  @Test
  void eachDepthAddsOneStep() throws IOException {
    Signer second = Signer.random();
    relay.store(followList(ownerFollows(1).get(0), 2, List.of(second.pubkey())));
    relay.store(followList(second, 1, List.of(key)));

    for (depth = 1; depth <= 3; depth++) {
      assertThat(fetch(null).members().keyCount()).isEqualTo(1 + depth);
    }
  }

  @Test
  void onlyAVerifiedFollowListOfAKeyThatWasAskedForCounts() throws IOException {
    relay.store(followList(owner, 1, List.of(key)));
    var tags = List.of(List.of("p", Hex.random(32)));
    relay.intercept(
        query -> {
          query.send(forged(followList(owner, 9, randomKeys(1)).json()));
          query.send(followList(Signer.random(), 9, randomKeys(1)).json());
          query.send(owner.sign(10000, Instant.now(), tags, "").json());
          query.send("{}");
          return false;
        });

    assertHoldsOnly(fetch(null), owner.pubkey(), key);
  }

  @Test
  void theNewestListOfAnyRelayWinsAndAtTheSameTimeTheLowestId() throws IOException {
    List<Event> tied =
        Stream.generate(() -> followList(owner, 5, randomKeys(1)))
            .limit(3)
            .sorted(Comparator.comparing(Event::id))
            .toList();
    try (var other = new FollowListRelay()) {
      relays.add(other);
      relay.store(followList(owner, 4, randomKeys(1)));
      other.intercept(
          query -> {
            Stream.of(1, 0, 2).forEach(index -> query.send(tied.get(index).json()));
            return false;
          });

      assertHoldsOnly(fetch(null), owner.pubkey(), tied.get(0).tag("p").orElseThrow());
    }
  }

  @Test
  void maxKeysKeepsTheNearestThenTheMostFollowedThenThoseOnShortLists() throws IOException {
    maxKeys = 20;
    List<Signer> friends = ownerFollows(3);
    List<String> hugeList = randomKeys(5_000);
    relay.store(followList(friends.get(0), 2, hugeList));
    relay.store(followList(friends.get(1), 2, List.of(hugeList.get(77))));
    relay.store(followList(friends.get(2), 2, List.of(key)));

    Snapshot web = fetch(null);

    assertThat(web.members().keyCount()).isEqualTo(20);
    assertThat(List.of(friends.get(0).pubkey(), hugeList.get(77), key))
        .allMatch(member -> web.members().lists(null, member));
    assertThat(web.warning()).contains("max_keys of 20", "4985");
    assertThat(fetch(web).members().hasSameMembers(web.members())).isTrue();
    maxKeys = 5;
    assertThat(fetch(null).members().lists(null, hugeList.get(77))).isTrue();
  }

  @Test
  void anOwnerWithoutAListIsTheOnlyMember() throws IOException {
    Snapshot web = fetch(null);
    assertHoldsOnly(web, owner.pubkey());
    assertThat(web.warning()).contains("holds only the keys in `of`");
  }

  @Test
  void anOwnersListThatIsGoneOlderOrEmptyFailsTheRefresh() throws IOException {
    relay.store(followList(owner, 5, List.of(key)));
    Snapshot last = fetch(null);

    relay.forget(owner);
    assertThatThrownBy(() -> fetch(last)).hasMessageContaining("no longer have the newest");
    relay.store(followList(owner, 4, randomKeys(1)));
    assertThatThrownBy(() -> fetch(last)).hasMessageContaining("no longer have the newest");
    relay.store(followList(owner, 6, List.of()));
    assertThatThrownBy(() -> fetch(last)).hasMessageContaining("suddenly empty");
  }

  @Test
  void aFewListsMayVanishButNotMost() throws IOException {
    List<Signer> friends = ownerFollows(4);
    Snapshot last = fetch(null);

    relay.forget(friends.get(0));
    assertThat(fetch(last).members().keyCount()).isEqualTo(8);
    friends.subList(1, 3).forEach(relay::forget);
    assertThatThrownBy(() -> fetch(last)).hasMessageContaining("lost most of the follow lists");
  }

  @Test
  void aWebThatDoesNotFitInMemoryFails() {
    memory = 100_000;
    relay.store(followList(owner, 1, randomKeys(3_000)));
    assertThatThrownBy(() -> fetch(null))
        .hasMessageContaining("raise -Xmx")
        .hasMessageNotContaining(relay.server().url());
  }

  private static void assertHoldsOnly(Snapshot web, String... keys) {
    assertThat(keys).allMatch(member -> web.members().lists(null, member));
    assertThat(web.members().keyCount()).isEqualTo(keys.length);
  }
}
