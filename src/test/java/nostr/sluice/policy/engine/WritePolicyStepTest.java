package nostr.sluice.policy.engine;

import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WritePolicyStepTest extends EngineFixture {
  final List<Promise<Optional<Verdict.Refusal>>> asked = new ArrayList<>();

  @BeforeEach
  void usePlugin() {
    limit("{name: r, type: event, per: ip, rate: 2/min}");
    plugin = (sender, event) -> Future.future(asked::add);
  }

  @Test
  void thePluginSeesOnlyGenuineEventsThatTheRulesAdmit() {
    assertThat(Stream.of(forged(note(alice)), note(alice), note(alice)).map(this::send))
        .containsExactly("invalid", "waiting", "rate-limited");
    assertThat(asked).hasSize(1);
  }

  @Test
  void anEventThatThePluginAcceptsStillNamesItsRules() {
    Future<Verdict> accepted = decide(client, note(alice));
    Future<Verdict> rejected = decide(client, note(alice));

    asked.get(0).complete(Optional.empty());
    asked.get(1).complete(Optional.of(Verdict.Blocked.by("plugin", "spam")));

    assertThat(accepted.result()).isEqualTo(new Verdict.Allowed(policy().rules().all()));
    assertThat(reason(rejected)).isEqualTo("blocked: spam");
  }
}
