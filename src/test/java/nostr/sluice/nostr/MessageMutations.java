package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Random;

/** Small edits to a message, of the kinds on which JSON parsers disagree. */
final class MessageMutations {
  static final String EVENT =
      Signer.parse("01".repeat(32))
          .sign(1, Instant.ofEpochSecond(1_800_000_000), List.of(List.of("t", "a\"b")), "é\n😀")
          .json();
  private static final List<String> SPLINTERS =
      List.of(
          "\"kind\":7,",
          "\"KIND\":7,",
          "\"\u212aind\":7,",
          "\"\\u006bind\":7,",
          "\"id\":null,",
          "\"x\":{\"kind\":7},",
          "\"pubkey\":\"" + "b".repeat(64) + "\",",
          EVENT + ",",
          "\"EVENT\",",
          ".0",
          "e0",
          "-",
          "0",
          "65536",
          "99999999999999999999",
          "[",
          "]",
          "{",
          "}",
          ",",
          ":",
          "\"",
          "\\",
          "\\ud800",
          "\\u0000",
          "\0",
          "\ufeff",
          "/**/",
          "null",
          " ",
          "\n",
          "[\"REQ\",\"b\"]");

  private MessageMutations() {}

  static byte[] mutate(Random random, byte[] message) {
    int at = random.nextInt(message.length + 1);
    boolean atAToken = random.nextBoolean();
    while (atAToken && at > 0 && "[]{},:".indexOf(message[at - 1]) < 0) {
      at--;
    }
    int rest = Math.min(message.length, at + 1);
    var out = new ByteArrayOutputStream();
    out.write(message, 0, at);
    switch (random.nextInt(5)) {
      case 0 -> out.write(random.nextInt(256));
      case 1 -> out.write(at < rest ? message[at] ^ ('a' - 'A') : ' ');
      case 2 -> {}
      default -> {
        out.writeBytes(pick(random, SPLINTERS).getBytes(UTF_8));
        rest = at;
      }
    }
    out.write(message, rest, message.length - rest);
    return out.toByteArray();
  }

  static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
