package nostr.sluice.refresh;

import static nostr.sluice.testing.FollowListRelay.followList;
import static nostr.sluice.testing.ListServer.response;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Groups that fill themselves, as clients and operators see them. */
class GroupRefreshTest extends RefreshFixture {
  @Test
  void readinessWaitsForAFirstLoadWhichIsRetriedLongBeforeTheNextRefresh() {
    lists.answer(response(503, ""));
    sluice = TestSluice.start(yaml(url("/") + ", refresh: 1day"));
    await().until(() -> gauge("refresh_ok") == 0);
    assertThat(sluice.admin("/readyz")).isEqualTo("503 group g is not loaded yet");
    assertThat(gauge("loaded")).isZero();
    assertThat(mayWrite(ada)).isFalse();

    lists.serve(ada.pubkey());

    await().until(() -> sluice.admin("/readyz").equals("200 ok"));
    assertThat(mayWrite(ada)).isTrue();
    assertThat(gauge("members")).isOne();
    assertThat(gauge("age_seconds")).isBetween(0.0, 30.0);
  }

  @Test
  void aFailedRefreshKeepsTheMembersAndIsReportedWithoutSecrets() {
    try (var log = new LogCapture()) {
      lists.serve(ada.pubkey());
      sluice =
          TestSluice.start(yaml(url("/l?SECRET").replace("//", "//u:SECRET@") + ", refresh: 1s"));
      await().until(() -> mayWrite(ada));

      lists.serve("");

      await().until(() -> !log.lines("Group g failed to refresh").isEmpty());
      assertThat(gauge("refresh_ok")).isZero();
      assertThat(status().getString("failure")).endsWith("/l: the list is suddenly empty");
      assertThat(mayWrite(ada)).isTrue();
      assertThat(log.lines("SECRET")).isEmpty();
    }
    lists.serve(bob.pubkey());
    await().until(() -> gauge("refresh_ok") == 1);
    assertThat(mayWrite(ada)).isFalse();
  }

  @Test
  void aRefreshDisconnectsAClientThatItBlocks() {
    lists.serve("192.0.2.1");
    sluice = TestSluice.start(yaml(url("/") + ", refresh: 1s").replace("writers", "block"));
    try (TestSocket client = sluice.connectFrom("192.0.2.2")) {
      assertThat(client.ask(req("open"))).isEqualTo(eose("open"));

      lists.serve("192.0.2.2");

      assertThat(client.next()).startsWith("[\"CLOSED\",\"open\",\"blocked:");
    }
  }

  /** With this period, the owner's list is looked at every second. */
  @Test
  void aNewListOfTheOwnerIsNoticedBeforeTheNextRefresh() {
    Signer owner = Signer.random();
    long now = Instant.now().getEpochSecond();
    relay.store(followList(owner, now, List.of(ada.pubkey())));
    sluice =
        TestSluice.start(yaml("follows: { of: '%s' }, refresh: 1min".formatted(owner.pubkey())));
    await().until(() -> mayWrite(ada));

    relay.store(followList(owner, now + 1, List.of(bob.pubkey())));

    await().until(() -> mayWrite(bob));
    assertThat(mayWrite(ada)).isFalse();
    assertThat(mayWrite(owner)).isTrue();
  }

  @Test
  void savedMembersOutlastARestartButNotAChangeOfSource(@TempDir Path folder) {
    String stateDir = "state_dir: " + folder.resolve("state");
    lists.serve(ada.pubkey() + "\n192.0.2.0/24\n2001:db8::1", "ETag: \"1\"");
    sluice = TestSluice.start(yaml(url("/")) + stateDir);
    await().until(() -> mayWrite(ada));
    sluice.close();
    lists.answer(response(503, ""));

    sluice = TestSluice.start(yaml(url("/")) + stateDir);
    assertThat(mayWrite(ada)).isTrue();
    assertThat(gauge("members")).isEqualTo(3);
    assertThat(sluice.api("GET /api/budget?ip=192.0.2.9").getJsonArray("groups")).contains("g");
    await().until(() -> sluice.admin("/readyz").equals("200 ok") && gauge("refresh_ok") == 0);
    assertThat(lists.requests().get(1).header("If-None-Match")).isEqualTo("\"1\"");
    sluice.close();

    sluice = TestSluice.start(yaml(url("/other")) + stateDir);
    assertThat(mayWrite(ada)).isFalse();
    assertThat(gauge("loaded")).isZero();
  }

  @Test
  void membersThatCannotBeSavedAreInForceAndReported(@TempDir Path folder) throws IOException {
    lists.answer(response(503, ""));
    sluice = TestSluice.start(yaml(url("/")) + "state_dir: " + folder.resolve("state"));
    Files.delete(folder.resolve("state"));

    lists.serve(ada.pubkey());

    await().until(() -> mayWrite(ada));
    assertThat(status().getString("failure")).contains("cannot be saved");
  }

  @Test
  void aListedGroupHasASizeAndAnAgeToo() {
    sluice = TestSluice.start(yaml("pubkeys: '%s', ips: 192.0.2.1".formatted(ada.pubkey())));

    assertThat(gauge("members")).isEqualTo(2);
    assertThat(gauge("age_seconds")).isBetween(0.0, 30.0);
    assertThat(status().getLong("size")).isEqualTo(2);
    assertThat(status().getLong("age_seconds")).isBetween(0L, 30L);
  }
}
