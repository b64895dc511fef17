package nostr.sluice.policy.engine;

import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.Test;

class ShadowRulesTest extends EngineFixture {
  @Test
  void aShadowRuleCountsOnItsOwnAndRefusesNothing() {
    limit(
        "{name: real, type: event, per: ip, rate: 3/min}",
        "{name: trial, type: event, per: ip, rate: 2/min, action: shadow}");

    assertThat(send(client, 4, i -> note(alice))).isEqualTo(Map.of("ok", 3, "rate-limited", 1));
    assertThat(heard).containsExactly("under trial", "under trial", "over trial", "over trial");
  }

  @Test
  void aShadowRuleOnAuthorsNeitherRefusesAForgeryNorChargesItsVictim() {
    limit("{name: trial, type: event, per: author, rate: 2/min, action: shadow}");

    assertThat(send(client, 10, i -> i < 7 ? forged(note(alice)) : note(alice)))
        .containsOnlyKeys("ok");
    assertThat(heard).containsExactly("under trial", "under trial", "over trial");
  }

  @Test
  void aSharedShadowRuleForOldEventsCountsNoForgery() {
    limit("{name: trial, type: event, min_age: 1day, per: route, rate: 2/min, action: shadow}");
    String old = event(alice.sign(1, Instant.ofEpochSecond(1_000), List.of(), "hello"));

    send(client, 10, i -> i < 7 ? forged(old) : old);

    assertThat(heard).containsExactly("under trial", "under trial", "over trial");
  }

  @Test
  void inADryRunCapsAndThePluginOnlyCountWhileAccessControlHolds() {
    configure("limits: [], caps: { kinds: 1 }, readers: []", "shadow: all");
    plugin =
        (sender, event) -> Future.succeededFuture(Optional.of(Verdict.Blocked.by("plugin", "no")));

    assertThat(send(event(alice, 7))).isEqualTo("ok");
    assertThat(heard).containsExactly("dry run CAPS", "dry run PLUGIN");
    assertThat(send(req("a"))).isEqualTo("restricted");
  }
}
