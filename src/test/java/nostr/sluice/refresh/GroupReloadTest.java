package nostr.sluice.refresh;

import static nostr.sluice.testing.ListServer.response;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTimeout;

import java.time.Duration;
import java.util.List;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.testing.FollowListRelay;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a reload and a stop do to a group that has loaded. */
class GroupReloadTest extends RefreshFixture {
  @BeforeEach
  void start() {
    lists.serve(ada.pubkey());
    sluice = TestSluice.start(yaml(url("/first")));
    await().until(() -> mayWrite(ada) && sluice.admin("/readyz").equals("200 ok"));
    lists.answer(response(503, ""));
  }

  @Test
  void neitherAnUnchangedGroupNorAFailedReloadFetchesAnything() {
    assertThat(sluice.reload(yaml(url("/first")) + "drain: 1s")).isTrue();
    assertThat(sluice.reload(yaml(url("/never")) + "drain: soon")).isFalse();
    assertThat(mayWrite(ada)).isTrue();

    sluice.reload(yaml(url("/last")));
    await().until(() -> gauge("refresh_ok") == 0);
    assertThat(lists.requests()).map(HttpHead::target).startsWith("/first", "/last");
  }

  @Test
  void aChangedGroupKeepsItsMembersUntilItsNewSourceAnswersEvenWithNone() {
    sluice.reload(yaml(url("/second")));
    await().until(() -> gauge("refresh_ok") == 0);
    assertThat(mayWrite(ada)).isTrue();

    lists.serve("");
    await().until(() -> !mayWrite(ada));
  }

  @Test
  void aPartialLoadOfAChangedSourceDoesNotReplaceALargerSet() {
    try (var large = new FollowListRelay()) {
      large.store(FollowListRelay.followList(bob, 1, List.of(ada.pubkey())));
      String follows =
          "follows: { of: '%s', relays: ['%s', '%s'], max_keys: "
              .formatted(bob.pubkey(), relay.server().url(), large.server().url());
      sluice.reload(yaml(follows + "10 }"));
      await().until(() -> gauge("members") == 2);
      large.intercept(
          query -> {
            query.socket().send(MessageWriter.closed(query.id(), "error: down"));
            return true;
          });

      sluice.reload(yaml(follows + "20 }"));

      await().until(() -> gauge("refresh_ok") == 0);
      assertThat(mayWrite(ada)).isTrue();
    }
  }

  @Test
  void aListedGroupThatGetsAUrlKeepsItsMembersAndTheReplicaStaysReady() {
    sluice.reload(yaml("pubkeys: '%s'".formatted(bob.pubkey())));
    sluice.reload(yaml(url("/second")));

    assertThat(gauge("loaded")).isZero();
    assertThat(mayWrite(bob)).isTrue();
    assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");
  }

  @Test
  void aRemovedGroupStopsAndStaysOnlyForTheConnectionsOfARemovedRoute() {
    try (TestSocket client = sluice.connect()) {
      sluice.reload(
          "routes: [{ name: other, path: /other, upstream: '%s' }]"
              .formatted(relay.server().url()));

      await().until(() -> !isRefreshing());
      assertThat(sluice.admin("/metrics")).doesNotContain("group=\"g\"");
      assertThat(outcome(client.ask(note(ada)))).isEqualTo("ok");
    }
  }

  @Test
  void aStopEndsARefreshThatHangs() {
    lists.onRequest(silent -> {});
    sluice.reload(yaml(url("/silent")));
    await().until(() -> lists.requests().size() == 2 && isRefreshing());

    assertTimeout(Duration.ofSeconds(10), sluice::close);
    sluice = null;
    await().atMost(Duration.ofSeconds(10)).until(() -> !isRefreshing());
  }

  private static boolean isRefreshing() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().equals("refresh-g"));
  }
}
