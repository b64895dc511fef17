package nostr.sluice.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;
import nostr.sluice.replay.input.Export;

/** Builds an export of really signed events, a line at a time. */
public abstract class ExportFixture {
  protected static final Instant START = Instant.parse("2024-05-01T12:00:00Z");

  protected final Signer ada = Signer.random();
  protected final Signer bob = Signer.random();
  protected final List<String> lines = new ArrayList<>();
  private int serial;

  /** Each call makes another event, this many seconds after the start. It is not added. */
  protected Event note(Signer author, long second) {
    return author.sign(1, START.plusSeconds(second), List.of(), "number " + ++serial);
  }

  protected void add(Event event) {
    lines.add(event.json());
  }

  protected void addText(Signer author, long second, String text) {
    add(author.sign(1, START.plusSeconds(second), List.of(), text));
  }

  /** All in the same second. */
  protected void addNotes(Signer author, long second, int count) {
    for (int i = 0; i < count; i++) {
      add(note(author, second));
    }
  }

  protected byte[] bytes() {
    return (String.join("\n", lines) + "\n").getBytes(UTF_8);
  }

  protected static Export exportOf(byte[] bytes) {
    return new Export("the export", new ByteArrayInputStream(bytes), bytes.length);
  }

  protected static byte[] gzip(byte[] plain) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
