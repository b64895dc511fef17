package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.nostr.MessageMutations.EVENT;
import static nostr.sluice.nostr.MessageMutations.pick;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;

/** Sluice and a relay with a plain JSON parser never read one message differently. */
class ParserPropertyTest {
  private static final String SEED = "1";
  private static final List<String> MESSAGES =
      List.of(
          "[\"EVENT\"," + EVENT + "]",
          "[\"EVENT\"," + EVENT + "]",
          "[\"AUTH\"," + EVENT + "]",
          "[\"REQ\",\"feed\",{\"kinds\":[1,7],\"limit\":10},{\"#t\":[\"x\"]}]",
          "[\"COUNT\",\"n\",{}]",
          "[\"CLOSE\",\"feed\"]",
          "[\"NEG-OPEN\",\"sync\",{},\"61\"]",
          "[\"PING\"]");

  @Property(tries = 20_000, seed = SEED)
  void gsonReadsEveryAdmittedMessageTheSame(@ForAll Random random) throws IOException {
    byte[] message = respelled(random, pick(random, MESSAGES)).getBytes(UTF_8);
    for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
      message = MessageMutations.mutate(random, message);
    }
    Statistics.collect(GsonOracle.check(message).getClass());
    Statistics.coverage(
        seen -> {
          seen.check(ClientMessage.WithEvent.class).percentage(share -> share > 2);
          seen.check(ClientMessage.Plain.class).percentage(share -> share > 2);
        });
  }

  @Property(tries = 2_000, seed = SEED)
  void everySpellingOfAGoodMessageIsAdmitted(@ForAll Random random) throws IOException {
    ClientMessage read =
        GsonOracle.check(respelled(random, pick(random, MESSAGES)).getBytes(UTF_8));
    assertThat(read).isNotInstanceOf(ClientMessage.Malformed.class);
    if (read instanceof ClientMessage.WithEvent event) {
      assertThat(event.verified()).isPresent();
    }
  }

  /** The same JSON, with white space between its tokens and escapes in its strings. */
  private static String respelled(Random random, String json) {
    var out = new StringBuilder();
    boolean inString = false;
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (c == '\\') {
        out.append(c).append(json.charAt(++i));
      } else if (inString && c != '"' && !Character.isSurrogate(c) && random.nextInt(20) == 0) {
        out.append("\\u%04X".formatted((int) c));
      } else if (!inString && "[]{},:".indexOf(c) >= 0 && random.nextInt(8) == 0) {
        out.append(' ').append(c).append("\t\r\n");
      } else {
        inString ^= c == '"';
        out.append(c);
      }
    }
    return out.toString();
  }
}
