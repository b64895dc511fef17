package nostr.sluice.policy.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.Test;

class RequestDelayerTest extends EngineFixture {
  private static final String DELAYING =
      "{name: reads, type: req, per: ip, rate: 2/s, algorithm: sliding_window, cost: filters, action: delay}";

  private List<Future<Verdict>> sendAtOnce(int count) {
    return many(count, i -> req("s" + i)).stream().map(req -> decide(client, req)).toList();
  }

  private static Stream<String> outcomes(List<Future<Verdict>> verdicts) {
    return verdicts.stream().map(EngineFixture::outcome);
  }

  @Test
  void requestsPassInOrderAtTheRateUntilTheyWouldWaitPastMaxDelay() {
    limit(DELAYING);
    List<Future<Verdict>> sent = sendAtOnce(7);
    assertThat(outcomes(sent)).startsWith("ok", "ok", "waiting");

    clock.advance(ofMillis(999));
    assertThat(outcomes(sent)).startsWith("ok", "ok", "waiting");
    clock.advance(ofMillis(1));
    assertThat(outcomes(sent)).startsWith("ok", "ok", "ok", "ok", "waiting");
    clock.advance(ofSeconds(1));
    assertThat(outcomes(sent)).containsExactly("ok", "ok", "ok", "ok", "ok", "ok", "rate-limited");
    assertThat(heard).containsExactly("delayed reads", "delayed reads");
  }

  @Test
  void aSmallRequestDoesNotOvertakeALargeOneThatWaits() {
    limit(DELAYING);
    send(req("a"));
    var sent = List.of(decide(client, "[\"REQ\",\"b\",{},{}]"), decide(client, req("c")));
    assertThat(outcomes(sent)).containsExactly("waiting", "waiting");

    clock.advance(ofSeconds(1));
    assertThat(outcomes(sent)).containsExactly("ok", "waiting");
  }

  @Test
  void aWaitPastMaxDelayIsARefusalAtOnce() {
    limit(DELAYING.replace("2/s", "1/3s"));

    assertThat(reason(sendAtOnce(2).get(1)))
        .isEqualTo("rate-limited: slow down (reads); retry in 3s");
    assertThat(heard).isEmpty();
  }

  @Test
  void aReloadThatLiftsTheRuleReleasesWhatWaits() {
    limit(DELAYING);
    List<Future<Verdict>> sent = sendAtOnce(4);

    limit();

    assertThat(outcomes(sent)).containsOnly("ok");
  }

  @Test
  void whatWaitsMeetsTheAccessListsOfAReload() {
    limit(DELAYING);
    List<Future<Verdict>> sent = sendAtOnce(4);

    configure("readers: [], limits: []", "");

    assertThat(outcomes(sent)).containsExactly("ok", "ok", "restricted", "restricted");
  }

  @Test
  void aCloseThatComesWhileTheStoreIsAskedIsNotSleptThrough() {
    limit(DELAYING);
    sendAtOnce(2);
    PolicySource closesMeanwhile =
        new PolicySource() {
          @Override
          public Policy policy() {
            return RequestDelayerTest.this.policy();
          }

          /** Is asked for between the store's refusal and the sleep. */
          @Override
          public RuleListener listener() {
            engine.refuseDelayed(client, Verdict.RESTARTING);
            return RequestDelayerTest.this;
          }
        };

    assertThat(outcome(engine.decide(closesMeanwhile, request(client, req("a")))))
        .isEqualTo("error");
  }

  @Test
  void aClosingConnectionIsRefusedAtOnceAndOthersKeepWaiting() {
    limit(DELAYING);
    List<Future<Verdict>> sent = sendAtOnce(4);
    Future<Verdict> neighbours = decide(from("192.0.2.1"), req("a"));

    engine.refuseDelayed(client, Verdict.RESTARTING);

    assertThat(outcomes(sent)).containsExactly("ok", "ok", "error", "error");
    assertThat(outcome(neighbours)).isEqualTo("waiting");
  }
}
