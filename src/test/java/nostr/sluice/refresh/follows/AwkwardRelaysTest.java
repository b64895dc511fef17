package nostr.sluice.refresh.follows;

import static nostr.sluice.testing.FollowListRelay.followList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import nostr.sluice.nostr.Signer;
import nostr.sluice.refresh.fetch.Snapshot;
import nostr.sluice.testing.FollowListRelay;
import nostr.sluice.testing.Frame;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Follow lists arrive whole from relays with limits and habits, or the refresh fails. */
class AwkwardRelaysTest extends FollowsFixture {
  final AtomicInteger queries = new AtomicInteger();

  @Test
  void answersThatAreCutShortAreCompleted() throws IOException {
    ownerFollows(250);
    relay.cutAnswersAt(7);
    assertThat(fetch(null).members().keyCount()).isEqualTo(501);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[\"CLOSED\",\"%s\",\"error: too many authors\"]", "[\"NOTICE\",\"bad req\"]"})
  void aRelayThatRefusesManyAuthorsIsAskedForFewer(String refusal) throws IOException {
    ownerFollows(150);
    relay.intercept(query -> query.authors().size() > 50 && reply(query, refusal));
    assertThat(fetch(null).members().keyCount()).isEqualTo(301);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[\"CLOSED\",\"%s\",\"rate-limited: wait\"]", "[\"NOTICE\",\"rate limited\"]"})
  void aRateLimitIsWaitedOut(String refusal) throws IOException {
    ownerFollows(1);
    relay.intercept(query -> queries.incrementAndGet() == 2 && reply(query, refusal));
    assertThat(fetch(null).members().keyCount()).isEqualTo(3);
  }

  @Test
  void aGreetingAChallengeAndADroppedFirstMessageDoNoHarm() throws IOException {
    ownerFollows(1);
    relay.server().greet("[\"NOTICE\",\"welcome\"]", "[\"AUTH\",\"challenge\"]");
    relay.intercept(query -> queries.incrementAndGet() == 1);
    assertThat(fetch(null).members().keyCount()).isEqualTo(3);
  }

  @Test
  void aPrivateRelayFailsTheRefreshWithItsReason() {
    relay.intercept(query -> reply(query, "[\"CLOSED\",\"%s\",\"auth-required: members\\nonly\"]"));
    assertThatThrownBy(() -> fetch(null))
        .hasMessageContainingAll(relay.server().url(), "auth-required: members only");
  }

  @Test
  void aRelayThatHangsUpHalfwayFailsTheRefresh() {
    String last = ownerFollows(4).get(3).pubkey();
    relay.intercept(
        query -> {
          if (query.authors().contains(last)) {
            query.socket().close();
          }
          return query.authors().contains(last);
        });
    assertThatThrownBy(() -> fetch(null)).hasMessageContaining("did not answer a REQ");
  }

  @Test
  void aLargeListCountsAndAnOversizedOneIsSkipped() throws IOException {
    List<Signer> friends = ownerFollows(4);
    relay.store(followList(friends.get(0), 2, randomKeys(3_100)));
    relay.store(followList(friends.get(1), 2, randomKeys(15_000)));

    Snapshot web = fetch(null);

    assertThat(web.members().keyCount()).isEqualTo(1 + 4 + 3_100 + 2);
    assertThat(web.warning()).contains("over 1 MiB (1 found)");
  }

  @Test
  void anOversizedMessageInFragmentsIsSkippedToo() throws IOException {
    String sender = ownerFollows(2).get(0).pubkey();
    String part = " ".repeat(600_000);
    relay.intercept(
        query -> {
          if (query.authors().contains(sender)) {
            query.socket().send(Frame.of(Frame.TEXT, part), Frame.of(Frame.FIN, part));
          }
          return false;
        });
    assertThat(fetch(null).members().keyCount()).isEqualTo(4);
  }

  @Test
  void onlyAFirstLoadDoesWithoutARelayThatIsDown() throws IOException {
    ownerFollows(1);
    Snapshot complete;
    try (var other = new FollowListRelay()) {
      relays.add(other);
      complete = fetch(null);
    }

    assertThatThrownBy(() -> fetch(complete)).hasMessageContaining(relays.get(1).server().url());
    Snapshot first = fetch(null);
    assertThat(first.members().keyCount()).isEqualTo(3);
    assertThat(first.incomplete()).contains(relays.get(1).server().url());
  }

  private static boolean reply(FollowListRelay.Query query, String message) {
    query.socket().send(message.formatted(query.id()));
    return true;
  }
}
