package nostr.sluice.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.nostr.Signer;

/**
 * Prints the export that {@code docs/replay.md} measures with: one day of signed events, in random
 * order. The argument is the number of events.
 */
public final class ExportGenerator {
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");
  private static final int DAY_SECONDS = 86_400;

  private final Random random = new Random(1);
  private final List<Signer> keys =
      IntStream.range(0, 20_000).mapToObj(n -> Signer.parse(Sha256.hex("key " + n))).toList();
  private final String spam = words(30);

  private ExportGenerator() {}

  public static void main(String[] args) throws IOException {
    var generator = new ExportGenerator();
    var out = new BufferedWriter(new OutputStreamWriter(System.out, UTF_8));
    for (int left = Integer.parseInt(args[0]); left > 0; left--) {
      out.write(generator.next().json() + "\n");
    }
    out.flush();
  }

  /** Of 100 events, 2 are one key's flood, 3 a wave of spam, 45 reactions, and 50 replies. */
  private Event next() {
    int percentile = random.nextInt(100);
    Instant time = START.plusSeconds(random.nextInt(percentile < 2 ? 3600 : DAY_SECONDS));
    if (percentile < 2) {
      return keys.get(0).sign(1, time, List.of(), words(5));
    }
    if (percentile < 5) {
      return anyKey().sign(1, time, List.of(), spam + random.nextInt());
    }
    var tags = List.of(List.of("e", Sha256.hex(words(2))), List.of("p", anyKey().pubkey()));
    String link = percentile < 90 ? "" : "https://example.com/" + random.nextInt();
    return percentile < 50
        ? anyKey().sign(7, time, tags, "+")
        : anyKey().sign(1, time, tags, words(5 + random.nextInt(70)) + link);
  }

  private Signer anyKey() {
    return keys.get(random.nextInt(keys.size()));
  }

  private String words(int count) {
    var text = new StringBuilder();
    for (int word = 0; word < count; word++) {
      random.ints(2 + random.nextInt(7), 'a', 'z' + 1).forEach(text::appendCodePoint);
      text.append(' ');
    }
    return text.toString();
  }
}
