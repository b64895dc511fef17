package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A relay's message, parsed as far as Sluice needs it.
 *
 * @param id the event or subscription that it answers, unless it is an OK that accepts; else empty
 * @param text the reason of a refusal, the text of a NOTICE or the challenge of an AUTH; else empty
 */
public record RelayMessage(Type type, String id, String text) {
  private static final RelayMessage OTHER = new RelayMessage(Type.OTHER, "", "");
  private static final RelayMessage OK_TRUE = new RelayMessage(Type.OK_TRUE, "", "");

  // Most messages are events, or OKs that accept one. They are not worth a parser.
  private static final byte[] EVENT = "[\"EVENT\"".getBytes(UTF_8);
  private static final byte[] BEFORE_ID = "[\"OK\",\"".getBytes(UTF_8);
  private static final byte[] TRUE_AFTER_ID = "\",true,".getBytes(UTF_8);
  private static final int ID_DIGITS = 64;

  private static final String STANDARD_PREFIX = "rate-limited:";
  private static final Pattern RATE_LIMIT_WORDS =
      Pattern.compile("rate[ -]limit|too fast|slow down", Pattern.CASE_INSENSITIVE);

  /** One or more words such as {@code error:}. strfry stacks its own on top of NIP-01's. */
  private static final Pattern PREFIXES = Pattern.compile("^(?:[A-Za-z-]+:(?!//)\\s*){1,4}");

  /** Prefixes that tell a client what to do about it, which {@code rate-limited:} would not. */
  private static final Pattern ACTIONABLE_PREFIX =
      Pattern.compile("(?:ERROR: )?(?:auth-required|payment-required|restricted|pow|duplicate):");

  /** The kinds of message that Sluice treats differently. */
  public enum Type {
    OK_TRUE,
    OK_FALSE,
    /** EOSE or COUNT. */
    READ_DONE,
    CLOSED,
    NEG_MSG,
    NEG_ERR,
    NOTICE,
    AUTH,
    OTHER
  }

  /** Reads no further than it must. Whatever it cannot read is {@link Type#OTHER}. */
  public static RelayMessage parse(byte[] utf8) {
    if (hasAt(utf8, 0, EVENT)) {
      return OTHER;
    }
    boolean accepted =
        hasAt(utf8, 0, BEFORE_ID)
            && Hex.isLowerCase(utf8, BEFORE_ID.length, ID_DIGITS)
            && hasAt(utf8, BEFORE_ID.length + ID_DIGITS, TRUE_AFTER_ID);
    return accepted ? OK_TRUE : parseJson(utf8);
  }

  /** The same as {@link #parse}, without its short cuts. */
  static RelayMessage parseJson(byte[] utf8) {
    try (JsonParser json = NostrJson.parser(utf8)) {
      if (json.nextToken() != JsonToken.START_ARRAY) {
        return OTHER;
      }
      return switch (string(json)) {
        case "OK" -> ok(json);
        case "EOSE", "COUNT" -> new RelayMessage(Type.READ_DONE, string(json), "");
        case "NEG-MSG" -> new RelayMessage(Type.NEG_MSG, string(json), "");
        case "CLOSED" -> new RelayMessage(Type.CLOSED, string(json), string(json));
        case "NEG-ERR" -> new RelayMessage(Type.NEG_ERR, string(json), "");
        case "NOTICE" -> new RelayMessage(Type.NOTICE, "", string(json));
        case "AUTH" -> new RelayMessage(Type.AUTH, "", string(json));
        default -> OTHER;
      };
    } catch (IOException e) {
      return OTHER;
    }
  }

  /** Whether a client was waiting for this. */
  public boolean isAnswer() {
    return type != Type.NOTICE && type != Type.AUTH && type != Type.OTHER;
  }

  /** Whether it answers a REQ, a COUNT or a round of negentropy. */
  public boolean answersRead() {
    return type == Type.READ_DONE || type == Type.NEG_MSG || endsRead();
  }

  public boolean endsRead() {
    return type == Type.CLOSED || type == Type.NEG_ERR;
  }

  /** Whether the relay says, in whatever words, that its own rate limit was hit. */
  public boolean isRateLimit() {
    return type != Type.AUTH && !text.isEmpty() && RATE_LIMIT_WORDS.matcher(text).find();
  }

  /** This message with the prefix that clients know; empty if it has that or a more useful one. */
  public Optional<String> inStandardForm() {
    if (text.startsWith(STANDARD_PREFIX) || ACTIONABLE_PREFIX.matcher(text).lookingAt()) {
      return Optional.empty();
    }
    String reason = (STANDARD_PREFIX + " " + PREFIXES.matcher(text).replaceFirst("")).strip();
    return Optional.of(
        switch (type) {
          case OK_FALSE -> MessageWriter.ok(id, false, reason);
          case CLOSED -> MessageWriter.closed(id, reason);
          default -> MessageWriter.notice(reason);
        });
  }

  private static boolean hasAt(byte[] utf8, int index, byte[] part) {
    int end = index + part.length;
    return end <= utf8.length && Arrays.equals(utf8, index, end, part, 0, part.length);
  }

  private static RelayMessage ok(JsonParser json) throws IOException {
    String id = string(json);
    return json.nextToken() == JsonToken.VALUE_FALSE
        ? new RelayMessage(Type.OK_FALSE, id, string(json))
        : OK_TRUE;
  }

  /** The next value if it is a string. Any other value is skipped, and reads as empty. */
  private static String string(JsonParser json) throws IOException {
    String text = json.nextTextValue();
    json.skipChildren();
    return requireNonNullElse(text, "");
  }
}
