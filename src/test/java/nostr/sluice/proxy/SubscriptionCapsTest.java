package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** How a session counts open subscriptions, for the caps on them. */
class SubscriptionCapsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;

  private void cap(String caps) {
    sluice = TestSluice.start(TestSluice.config(relay, "limits: []", "caps: {" + caps + "}"));
    client = sluice.connect();
  }

  @Test
  void theSubscriptionCountFollowsClosesAndReplacements() {
    cap("subscriptions: 2");
    client.ask(List.of(req("a"), req("b")));
    assertThat(client.ask(req("c")))
        .isEqualTo(
            "[\"CLOSED\",\"c\",\"blocked: a connection may have at most 2 open subscriptions\"]");
    assertThat(client.ask(req("b"))).as("a replacement").isEqualTo(eose("b"));
    assertThat(client.send(NostrMessages.close("a")).ask(req("c")))
        .as("after a CLOSE")
        .isEqualTo(eose("c"));

    relay.nextConnection().send("[\"CLOSED\",\"b\",\"error: gone\"]");
    client.next();
    assertThat(client.ask(req("d"))).as("after the relay's CLOSED").isEqualTo(eose("d"));
    assertThat(outcome(client.ask(req("e")))).isEqualTo("blocked");
    assertThat(outcome(client.ask("[\"REQ\",5,{}]")))
        .as("an id that could not be counted")
        .isEqualTo("invalid");
  }

  /** The relay may be refusing a COUNT or another REQ of that id, and still serve this one. */
  @Test
  void aPlaceThatTheRelaysClosedFreesIsTakenOnlyAfterAClose() {
    cap("subscriptions: 1");
    client.ask(req("a"));
    relay.nextConnection().send("[\"CLOSED\",\"a\",\"unsupported: no COUNT here\"]");
    client.next();
    assertThat(client.ask(req("b"))).isEqualTo(eose("b"));
    assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a"), req("b"));
  }

  @Test
  void aCloseThatFreesAPlaceIsOneThatEveryRelayObeys() {
    cap("subscriptions: 1");
    client.ask(req("a"));
    assertThat(client.send("[\"CLOSE\",\"a\",0]").ask(req("b"))).isEqualTo(eose("b"));
    assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a"), req("b"));
  }

  @Test
  void longIdsThatDifferOnlyInALoneSurrogateAreCountedApart() {
    cap("subscriptions: 1");
    String request = "[\"REQ\",\"" + "x".repeat(64) + "\\ud80%d\",{}]";
    assertThat(outcome(client.ask(request.formatted(1)))).isEqualTo("ok");
    assertThat(outcome(client.ask(request.formatted(2)))).isEqualTo("blocked");
  }

  @Test
  void negentropySessionsAreCountedApart() {
    cap("subscriptions: 1, neg_sessions: 1");
    assertThat(
            outcomes(
                client.ask(
                    List.of(
                        req("a"), "[\"NEG-OPEN\",\"b\",{},\"61\"]", "[\"NEG-MSG\",\"b\",\"61\"]"))))
        .isEqualTo(Map.of("ok", 3));
    assertThat(client.ask("[\"NEG-OPEN\",\"c\",{},\"61\"]"))
        .startsWith("[\"NEG-ERR\",\"c\",\"blocked: ");
    assertThat(outcome(client.send("[\"NEG-CLOSE\",\"b\"]").ask("[\"NEG-OPEN\",\"c\",{},\"61\"]")))
        .isEqualTo("ok");
  }
}
