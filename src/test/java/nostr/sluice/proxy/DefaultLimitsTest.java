package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * The default limits stop floods and leave real clients alone. The clock stands still, which is the
 * hardest case.
 */
class DefaultLimitsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.start(TestSluice.config(relay, "auth: proxy"));
  @AutoClose final TestSocket client = sluice.connectFrom("192.0.2.1");
  final String challenge = new JsonArray(client.next()).getString(1);
  final Signer alice = Signer.random();

  private int accepted(TestSocket sender, List<String> messages) {
    return outcomes(sender.ask(messages)).getOrDefault("ok", 0);
  }

  private TestSocket connectFrom(String address) {
    TestSocket other = sluice.connectFrom(address);
    other.next();
    return other;
  }

  @Test
  void oneAddressMayDoAllThatRealClientsDo() {
    assertThat(accepted(client, many(200, i -> req("s" + i))))
        .as("REQs at start-up")
        .isEqualTo(200);
    assertThat(accepted(client, List.of(note(alice)))).as("then a note").isEqualTo(1);
    assertThat(accepted(client, many(30, i -> event(alice, i < 10 ? 1 : 7))))
        .as("a thread with reactions")
        .isEqualTo(30);
    assertThat(accepted(client, many(60, i -> event(alice, 24133))))
        .as("signer events")
        .isEqualTo(60);
    assertThat(accepted(client, many(40, i -> event(Signer.random(), 1059))))
        .as("gift wraps")
        .isEqualTo(40);
  }

  @Test
  void tenDevicesMayStartAtOnce() {
    for (int device = 0; device < 10; device++) {
      try (TestSocket other = connectFrom("192.0.2.1")) {
        assertThat(accepted(other, many(200, i -> req("s" + i)))).isEqualTo(200);
      }
    }
  }

  @Test
  void aThousandNotesByOneKeyAreStopped() {
    assertThat(accepted(client, many(1000, i -> note(alice)))).isEqualTo(60);
  }

  @Test
  void aThousandNotesByAThousandKeysAreStopped() {
    assertThat(accepted(client, many(1000, i -> note(Signer.random())))).isEqualTo(120);
  }

  @Test
  void authenticatingEachKeyDoesNotHelp() {
    var notes = new ArrayList<String>();
    for (int i = 0; i < 1000; i++) {
      Signer key = Signer.random();
      client.ask(auth(key, challenge));
      notes.add(client.ask(note(key)));
    }
    assertThat(outcomes(notes)).containsEntry("ok", 120);
  }

  @Test
  void aReqCloseLoopIsStoppedAndLeavesTheBudgetForWrites() {
    client.send(many(4000, i -> i % 2 == 0 ? req("loop") : NostrMessages.close("loop")));
    assertThat(outcomes(client.next(2000))).isEqualTo(Map.of("ok", 400, "rate-limited", 1600));
    assertThat(accepted(client, many(30, i -> note(alice)))).isEqualTo(30);
  }

  @Test
  void aReconnectLoopIsStopped() {
    List<Integer> statuses =
        Stream.generate(() -> sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.2"))
            .limit(100)
            .toList();
    assertThat(Collections.frequency(statuses, 101)).isEqualTo(60);
    assertThat(Collections.frequency(statuses, 429)).isEqualTo(40);
  }

  @Test
  void anEphemeralFloodIsStoppedWhileNotesSignersAndWalletsGoOn() {
    int passed = 0;
    for (int sender = 0; sender < 20; sender++) {
      try (TestSocket flooder = connectFrom("198.51." + sender + ".1")) {
        passed += accepted(flooder, many(50, i -> event(alice, 22000 + i)));
      }
    }
    assertThat(passed).isEqualTo(300);
    assertThat(
            accepted(
                client, Stream.of(1, 24133, 23194, 23195).map(kind -> event(alice, kind)).toList()))
        .isEqualTo(4);
  }
}
