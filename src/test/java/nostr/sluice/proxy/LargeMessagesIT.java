package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The messages that take the most memory to parse, on both event loops at once. */
class LargeMessagesIT {
  @AutoClose final TestRelay relay = new TestRelay().withoutRecording();

  @Test
  void theMostTagsAndFieldsThatFitAMessageFitTheHeap(@TempDir Path folder) throws IOException {
    String note = note(Signer.random());
    String tags = note.replace("\"tags\":[", "\"tags\":[" + "[\"\"],".repeat(200_000) + "[]");
    String fields =
        note.replace(
            "\"tags\"", String.join("", many(100_000, i -> "\"" + i + "\":0,")) + "\"tags\"");
    Path config = Files.writeString(folder.resolve("sluice.yaml"), TestSluice.config(relay));

    try (var sluice = SluiceProcess.start(config, "-Xmx96m -XX:ActiveProcessorCount=2");
        TestSocket first = sluice.connectFrom("192.0.2.1");
        TestSocket second = sluice.connectFrom("192.0.2.2");
        TestSocket polite = sluice.connectFrom("192.0.2.3")) {
      for (String message : List.of(tags, fields, tags, fields, tags, fields)) {
        first.send(message);
        second.send(message);
        assertThat(polite.ask(req("a"))).isEqualTo(eose("a"));
        assertThat(List.of(outcome(first.next()), outcome(second.next())))
            .isSubsetOf(message.equals(tags) ? List.of("invalid") : List.of("ok", "invalid"));
      }
      assertThat(sluice.log()).doesNotContain("ERROR", "Exception", "OutOfMemory");
    }
  }
}
