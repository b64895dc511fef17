package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;

/** The short cut for an OK that accepts always agrees with the JSON parser. */
class RelayMessageTest {
  @Property(tries = 20_000, seed = "1")
  void aMutatedOkIsReadAsTheParserReadsIt(@ForAll Random random, @ForAll boolean accepted) {
    byte[] message = MessageMutations.mutate(random, ok(accepted));
    RelayMessage read = RelayMessage.parse(message);

    assertThat(read).isEqualTo(RelayMessage.parseJson(message));
    Statistics.collect(read.type());
    Statistics.coverage(
        types -> {
          types.check(RelayMessage.Type.OK_TRUE).percentage(share -> share > 5);
          types.check(RelayMessage.Type.OK_FALSE).percentage(share -> share > 5);
        });
  }

  @Example
  void aTruncatedOkIsReadAsTheParserReadsIt() {
    byte[] whole = ok(true);
    for (int length = 0; length <= whole.length; length++) {
      byte[] start = Arrays.copyOf(whole, length);
      assertThat(RelayMessage.parse(start)).isEqualTo(RelayMessage.parseJson(start));
    }
  }

  private static byte[] ok(boolean accepted) {
    return MessageWriter.ok("0123456789abcdef".repeat(4), accepted, "duplicate: have it")
        .getBytes(UTF_8);
  }
}
