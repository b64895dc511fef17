package nostr.sluice.proxy.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A client whose messages are costly to check takes turns with the others on its event loop. */
class FairnessTest {
  private static final int FORGERIES = 200;

  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(
          TestSluice.config(relay, "limits: [{ name: notes, type: event, per: author, rate: 1/s }]")
              + "compression: true");

  /** No rule here limits the sender, and each kilobyte that it sends is a megabyte to hash. */
  @Test
  void othersAreServedInTheMiddleOfOneBurstOfForgeries() {
    List<TestSocket> onEachLoop =
        Stream.generate(sluice::connect).limit(Runtime.getRuntime().availableProcessors()).toList();
    onEachLoop.forEach(client -> client.ask(req("warm-up")));
    Event large = Signer.random().sign(1, Instant.now(), List.of(), "x".repeat(1_000_000));
    var burst = new ArrayList<>(Collections.nCopies(FORGERIES, compressed(forged(event(large)))));
    burst.add(Frame.text(req("last")));

    try (TestSocket forger = sluice.connect("Sec-WebSocket-Extensions: permessage-deflate")) {
      forger.send(burst.toArray(Frame[]::new)).nextMessage();
      onEachLoop.forEach(client -> client.send(req("polite")));
      onEachLoop.forEach(client -> assertThat(client.next()).isEqualTo(eose("polite")));
      assertThat(relay.received()).doesNotContain(req("last"));
    }
    onEachLoop.forEach(TestSocket::close);
  }

  private static Frame compressed(String message) {
    var deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
    deflater.setInput(message.getBytes(UTF_8));
    byte[] packed = new byte[4096];
    int length = deflater.deflate(packed, 0, packed.length, Deflater.SYNC_FLUSH);
    deflater.end();
    return new Frame(Frame.FIN | Frame.COMPRESSED | Frame.TEXT, Arrays.copyOf(packed, length - 4));
  }
}
