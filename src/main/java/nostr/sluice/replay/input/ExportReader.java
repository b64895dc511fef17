package nostr.sluice.replay.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import nostr.sluice.config.file.BoundedLineReader;
import nostr.sluice.config.file.TextDecoder;

/**
 * Gives the genuine events of an export, each once and in the order of their {@code created_at}.
 *
 * @param sortBytes the heap for sorting; a larger export needs a file in {@code tempFolder}
 * @param maxVerified of an export with more events, only the ids are checked, and no signatures
 */
public record ExportReader(Path tempFolder, long sortBytes, long maxVerified, Progress progress) {
  /** A signature costs as much as all other work on an event, and the relay has checked it. */
  public static final long DEFAULT_MAX_VERIFIED = 250_000;

  /** An eighth of the heap, up to where more would not make the sort faster. */
  public static long defaultSortBytes() {
    return Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 8);
  }

  /** A line of more than {@code maxChars} is a bad line, and is never held whole. */
  public ExportSummary read(Export export, int maxChars, Consumer<ExportedEvent> receiver)
      throws IOException {
    var badLines = new BadLines();
    var genuine = new GenuineEvents(badLines, receiver);
    try (var sorter = new EventSorter(tempFolder, sortBytes)) {
      Optional<String> damage = readLines(export, maxChars, new EventLineParser(sorter, badLines));
      boolean checksSignatures = sorter.added() <= maxVerified;
      try (var verifier = new EventVerifier(checksSignatures, genuine)) {
        sorter.drainTo(
            (line, message) -> {
              verifier.add(line, message);
              progress.update("Replaying", verifier.added(), sorter.added());
            });
        verifier.finish();
      }
      return genuine.summary(checksSignatures, damage.orElse(null));
    } finally {
      progress.end();
    }
  }

  /** Returns why the lines ended early, if they did. */
  private Optional<String> readLines(Export export, int maxChars, EventLineParser parser)
      throws IOException {
    var stream = new ExportStream(export.content());
    try {
      var lines = new BoundedLineReader(TextDecoder.open(stream), maxChars);
      while (lines.next()) {
        progress.update("Reading", stream.bytesRead(), export.bytes());
        if (lines.isTooLong()) {
          parser.badLines().add(lines.number(), "it has more than " + maxChars + " characters");
        } else {
          parser.parse(lines.number(), lines.text());
        }
      }
      return stream.damage().map(damage -> damage + " at line " + Math.max(1, lines.number()));
    } catch (ScratchFileException e) {
      throw e;
    } catch (IOException e) {
      throw new IOException("cannot read " + export.name() + ": " + e.getMessage(), e);
    }
  }
}
