package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * What the caps and the access rules need to know about one filter.
 *
 * @param values how many ids, authors, kinds and tag values it lists
 * @param kinds empty if it asks for every kind, or for one that is no plain integer
 * @param limit empty if it has none that is a number from zero up
 * @param hasUnambiguousLimit false if relays could read its limit in different ways
 * @param limitAt where its limit's value is; without one, an empty span after the opening brace
 */
public record FilterSummary(
    int values,
    List<Integer> kinds,
    OptionalInt limit,
    boolean hasUnambiguousLimit,
    Span limitAt,
    boolean hasFields,
    boolean hasIds) {
  record Span(int from, int to) {}

  /** An estimate of the heap that this takes: its own objects, and a boxed number for each kind. */
  int heldBytes() {
    return 128 + 24 * kinds.size();
  }

  private boolean namesLimit() {
    return limitAt.from < limitAt.to;
  }

  /** The message with these limits in its filters. All else keeps its bytes. */
  static byte[] withLimits(
      byte[] message, List<FilterSummary> filters, Function<FilterSummary, OptionalInt> limits) {
    var out = new ByteArrayOutputStream(message.length + 16);
    int copied = 0;
    for (FilterSummary filter : filters) {
      OptionalInt limit = limits.apply(filter);
      if (limit.isPresent()) {
        Span span = filter.limitAt;
        String text =
            filter.namesLimit()
                ? Integer.toString(limit.getAsInt())
                : "\"limit\":" + limit.getAsInt() + (filter.hasFields ? "," : "");
        out.write(message, copied, span.from - copied);
        out.writeBytes(text.getBytes(UTF_8));
        copied = span.to;
      }
    }
    out.write(message, copied, message.length - copied);
    return out.toByteArray();
  }
}
