package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.nostr.MessageMutations.pick;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;

/** The fast path reads what clients usually send, and always agrees with the full parser. */
class CompactEventParserTest {
  private static final String SEED = "1";
  private static final List<String> PIECES =
      List.of("a", "plain text", "é", "😀", "\\\"", "\\\\", "\\n", "\\/", "\\u00E9", "}]", "\177");

  @Property(tries = 2_000, seed = SEED)
  void itReadsTheFieldsInAnyOrder(@ForAll Random random) {
    assertThat(GsonOracle.checkFastPath(message(fields(random)))).isTrue();
  }

  @Property(tries = 50_000, seed = SEED)
  void aMutatedMessageIsReadAsTheParserReadsItOrLeftToTheParser(@ForAll Random random) {
    byte[] message = MessageMutations.mutate(random, message(fields(random)));
    Statistics.collect(GsonOracle.checkFastPath(message));
    Statistics.coverage(
        read -> {
          read.check(true).percentage(share -> share > 5);
          read.check(false).percentage(share -> share > 5);
        });
  }

  @Property(tries = 2_000, seed = SEED)
  void aRepeatedFieldIsLeftToTheParser(@ForAll Random random, @ForAll boolean inPlaceOfAnother) {
    List<String> fields = fields(random);
    if (inPlaceOfAnother) {
      fields.remove(0);
    }
    fields.add(random.nextInt(fields.size()), pick(random, fields));
    assertThat(CompactEventParser.read(message(fields))).isNull();
  }

  @Example
  void aTruncatedMessageIsLeftToTheParser() {
    byte[] whole = message(fields(new Random(1)));
    for (int length = 0; length < whole.length; length++) {
      assertThat(CompactEventParser.read(Arrays.copyOf(whole, length))).isNull();
    }
  }

  private static byte[] message(List<String> fields) {
    return ("[\"EVENT\",{" + String.join(",", fields) + "}]").getBytes(UTF_8);
  }

  private static List<String> fields(Random random) {
    String tag = "[" + string(random) + "," + string(random) + "]";
    var fields =
        new ArrayList<>(
            List.of(
                "\"id\":\"" + "0123456789abcdef".repeat(4) + "\"",
                "\"pubkey\":\"" + "fe".repeat(32) + "\"",
                "\"kind\":" + pick(random, List.of("0", "1", "6553", "65535")),
                "\"created_at\":" + pick(random, List.of("0", "1800000000", "9".repeat(18))),
                "\"tags\":[" + pick(random, List.of("", "[]", tag, tag + "," + tag)) + "]",
                "\"content\":" + string(random),
                "\"sig\":" + string(random)));
    Collections.shuffle(fields, random);
    return fields;
  }

  private static String string(Random random) {
    var string = new StringBuilder("\"");
    for (int pieces = random.nextInt(8); pieces > 0; pieces--) {
      string.append(pick(random, PIECES));
    }
    return string.append('"').toString();
  }
}
