package nostr.sluice.replay;

import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.replay.report.RouteResult;
import nostr.sluice.testing.ListServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import org.junit.jupiter.api.Test;

/** The checks of a replay besides the rules. */
class ReplayedAccessTest extends ReplayFixture {
  private static final String NO_RULES = "limits: []";

  @Test
  void eachBlockedGroupHasItsOwnCount() throws Exception {
    settings =
        "groups: { scams: { phrases: [double your sats] }, pests: { pubkeys: ['%s'] } }"
            .formatted(bob.pubkey());
    addText(ada, 0, "D0UBLE your sats");
    addText(bob, 0, "double your sats");
    addNotes(bob, 0, 1);
    addNotes(ada, 0, 1);

    assertThat(refusals(replay("block: [scams, pests]", NO_RULES)))
        .containsExactly("block pests: 2", "block scams: 1");
  }

  @Test
  void blockedAddressesMatchNoEventAndTheKeysBesideThemStillDo() throws Exception {
    settings =
        "groups: { all: { ips: ['::/0'] }, mixed: { ips: ['::/0'], pubkeys: ['%s'] } }"
            .formatted(bob.pubkey());
    addNotes(ada, 0, 2);
    addNotes(bob, 0, 1);

    RouteResult result = replay("block: [all, mixed]", NO_RULES);

    assertThat(refusals(result)).containsExactly("block mixed: 1");
    assertThat(check(result, "mixed").label().caveats()).hasSize(1);
    assertThat(notJudged(result)).singleElement().asString().contains("all lists addresses");
  }

  @Test
  void writersAreJudgedByAuthorAndByProofOfWork() throws Exception {
    settings =
        "groups: { members: { pubkeys: ['%s'] }, workers: { min_pow: 4 } }".formatted(ada.pubkey());
    addNotes(ada, 0, 1);
    for (boolean worked : List.of(true, false)) {
      add(
          Stream.generate(() -> note(bob, 0))
              .filter(note -> note.id().startsWith("0") == worked)
              .findFirst()
              .orElseThrow());
    }

    assertThat(refusals(replay("writers: [members, workers]", NO_RULES)))
        .containsExactly("writers members and workers: 1");
  }

  @Test
  void writersWhoMayBeKnownByAuthRefuseNothing() throws Exception {
    addNotes(ada, 0, 1);

    RouteResult result = replay("writers: [authenticated]", NO_RULES);

    assertThat(result.admitted()).isEqualTo(1);
    assertThat(notJudged(result)).singleElement().asString().contains("writers", "authenticated");
  }

  @Test
  void capsOnEventsAreJudgedAndOnlyCountInADryRun() throws Exception {
    String caps = "caps: { message_bytes: 1KiB, content_length: 20, past_skew: 1h, filters: 5 }";
    addText(ada, 0, "short");
    addText(ada, 0, "x".repeat(21));
    addText(ada, 0, "x".repeat(1000));

    RouteResult enforced = replay(caps, NO_RULES);
    settings = "shadow: all";
    RouteResult dryRun = replay(caps, NO_RULES);

    assertThat(refusals(enforced))
        .containsExactly(
            "cap at most 1024 bytes in a message: 1", "cap at most 20 characters in events: 1")
        .isEqualTo(refusals(dryRun));
    assertThat(enforced.notJudged()).hasSize(2);
    assertThat(List.of(enforced.refused(), dryRun.refused())).containsExactly(2L, 0L);
  }

  @Test
  void aPluginIsNamedAndNotStarted() throws Exception {
    addNotes(ada, 0, 1);

    RouteResult result = replay("plugin: { command: [touch, started] }", NO_RULES);

    assertThat(notJudged(result)).containsExactly("plugin touch: a replay runs no plugin");
    assertThat(folder.resolve("started")).doesNotExist();
  }

  @Test
  void aUrlGroupHasTheMembersThatSluiceSavedAndNothingIsFetchedOrChanged() throws Exception {
    Path state = folder.resolve("state");
    Path saved = state.resolve("g.group");
    addNotes(ada, 0, 1);
    addNotes(bob, 0, 2);
    try (var lists = new ListServer()) {
      lists.serve(ada.pubkey());
      settings = "state_dir: '%s'\ngroups: { g: { url: '%s' } }\n".formatted(state, lists.url("/"));

      assertThat(notJudged(replay("writers: g", NO_RULES)))
          .containsExactly("writers g: no members of the group g are saved in a state_dir");
      assertThat(state).doesNotExist();

      runSluiceUntilItHasSaved();
      assertThat(refusals(replay("writers: g", NO_RULES))).containsExactly("writers g: 2");

      Files.writeString(saved, "damaged");
      assertThat(replay("writers: g", NO_RULES).judged()).isEmpty();
      assertThat(saved).hasContent("damaged");
      assertThat(lists.requests()).hasSize(1);
    }
  }

  private void runSluiceUntilItHasSaved() {
    try (var relay = new TestRelay();
        var sluice = TestSluice.start(TestSluice.config(relay, "writers: g") + settings)) {
      await().until(() -> sluice.metric("sluice_group_loaded", "group=g") == 1);
    }
  }
}
