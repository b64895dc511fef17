package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.List;

/** Checks the message parser against Gson, which shares no code with it. */
public final class GsonOracle {
  private GsonOracle() {}

  /** Jazzer's entry point; see {@code docs/contributing.md}. */
  public static void fuzzerTestOneInput(byte[] utf8) throws IOException {
    check(utf8);
    checkFastPath(utf8);
    RelayMessage fromRelay = RelayMessage.parse(utf8);
    if (fromRelay.isRateLimit() && fromRelay.inStandardForm().isPresent()) {
      array(fromRelay.inStandardForm().get().getBytes(UTF_8));
    }
  }

  /** What is admitted reads the same there, and any refusal is JSON that names the same id. */
  static ClientMessage check(byte[] utf8) throws IOException {
    ClientMessage message = ClientMessage.parse(utf8);
    JsonArray refusal = array(MessageWriter.refusal(message, "no").getBytes(UTF_8));
    if (refusal.size() > 2) {
      assertThat(refusal.get(1).getAsString()).isEqualTo(message.id());
    }
    if (!(message instanceof ClientMessage.Malformed)) {
      compare(message, array(utf8));
    }
    return message;
  }

  /** Whether {@link CompactEventParser} read the message, which it must do as the parser would. */
  static boolean checkFastPath(byte[] utf8) {
    ClientMessage.WithEvent compact = CompactEventParser.read(utf8);
    if (compact != null) {
      assertThat(new ClientMessageParser(utf8).parse())
          .isInstanceOfSatisfying(
              ClientMessage.WithEvent.class,
              parsed -> assertThat(facts(compact)).isEqualTo(facts(parsed)));
    }
    return compact != null;
  }

  private static List<Object> facts(ClientMessage.WithEvent event) {
    return List.of(event.verb(), event.id(), event.pubkey(), event.kind(), event.createdAt());
  }

  private static void compare(ClientMessage message, JsonArray plain) throws IOException {
    String verb = requireNonNull(text(plain.get(0)));
    if (message instanceof ClientMessage.WithEvent event) {
      assertThat(verb).isEqualTo(event.verb().wire());
      assertThat(plain.size()).isEqualTo(2);
      JsonObject fields = plain.get(1).getAsJsonObject();
      assertThat(text(fields.get("id"))).isEqualTo(event.id());
      assertThat(text(fields.get("pubkey"))).isEqualTo(event.pubkey());
      assertThat(text(fields.get("kind"))).isNull();
      assertThat(fields.get("kind").getAsBigDecimal()).isEqualTo(BigDecimal.valueOf(event.kind()));
      assertThat(fields.keySet().stream().map(GsonOracle::folded)).doesNotHaveDuplicates();
      if (event.verified().isPresent()) {
        Event whole = event.verified().get();
        assertThat(text(fields.get("content"))).isEqualTo(whole.content());
        assertThat(text(fields.get("created_at"))).isNull();
        assertThat(fields.get("created_at").getAsBigDecimal())
            .isEqualByComparingTo(BigDecimal.valueOf(whole.createdAt()));
      }
      if (event.unverified().isPresent()) {
        var tags = new StringBuilder();
        NostrJson.write(event.unverified().get().tags(), JsonEscaping.JSON, tags);
        assertThat(array(tags.toString().getBytes(UTF_8))).isEqualTo(fields.get("tags"));
      } else {
        assertThat(event.flaw()).isPresent();
      }
    } else if (message.verb() == Verb.OTHER) {
      assertThat(folded(verb))
          .isNotIn("event", "auth", "req", "count", "close", "neg-open", "neg-msg", "neg-close");
    } else {
      assertThat(verb).isEqualTo(message.verb().wire());
      assertThat(plain.size() > 1 ? text(plain.get(1)) : null).isEqualTo(message.id());
    }
  }

  private static JsonArray array(byte[] utf8) throws IOException {
    var reader =
        new JsonReader(
            new StringReader(UTF_8.newDecoder().decode(ByteBuffer.wrap(utf8)).toString()));
    JsonArray array = new Gson().getAdapter(JsonElement.class).read(reader).getAsJsonArray();
    assertThat(reader.peek()).isEqualTo(JsonToken.END_DOCUMENT);
    return array;
  }

  private static String text(JsonElement value) {
    return value.isJsonPrimitive() && value.getAsJsonPrimitive().isString()
        ? value.getAsString()
        : null;
  }

  /** Letter by letter, as parsers that ignore case do it. */
  private static String folded(String name) {
    var folded = new StringBuilder();
    name.codePoints()
        .forEach(c -> folded.appendCodePoint(Character.toLowerCase(Character.toUpperCase(c))));
    return folded.toString();
  }
}
