package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A fast parser for an EVENT in the form that clients really send: NIP-01's seven fields in any
 * order, and no white space. That is most of a flood, and takes a fraction of a JSON parser's time.
 *
 * <p>It never refuses. It leaves any other input, valid or not, to {@link ClientMessageParser}. A
 * property test checks that the two agree.
 */
final class CompactEventParser {
  private static final int FIELDS = 7;
  private static final int HEX_DIGITS = 64;
  private static final int MAX_DIGITS = 18;

  private final byte[] utf8;
  private int at;
  private @Nullable String id;
  private @Nullable String pubkey;
  private long kind = -1;
  private long createdAt = -1;
  private boolean tags;
  private boolean content;
  private boolean sig;

  private CompactEventParser(byte[] utf8) {
    this.utf8 = utf8;
  }

  /** Null unless the message has that form. */
  static ClientMessage.@Nullable WithEvent read(byte[] utf8) {
    return new CompactEventParser(utf8).message();
  }

  private ClientMessage.@Nullable WithEvent message() {
    boolean compact = take("[\"EVENT\",{") && field();
    for (int field = 1; compact && field < FIELDS; field++) {
      compact = take(',') && field();
    }
    // Exactly seven fields were read. So if all seven names have a value, none came twice.
    compact &= kind >= 0 && kind <= Event.MAX_KIND && createdAt >= 0 && tags && content && sig;
    if (!compact || id == null || pubkey == null || !take("}]") || at < utf8.length) {
      return null;
    }
    return Utf8Scanner.isValid(utf8)
        ? new ClientMessage.WithEvent(Verb.EVENT, id, pubkey, (int) kind, createdAt, utf8)
        : null;
  }

  private boolean field() {
    int initial = peek(1);
    if (initial == 'i' && take("\"id\":")) {
      id = hex();
    } else if (initial == 'p' && take("\"pubkey\":")) {
      pubkey = hex();
    } else if (initial == 'c' && take("\"created_at\":")) {
      createdAt = number();
    } else if (initial == 'k' && take("\"kind\":")) {
      kind = number();
    } else if (initial == 't' && take("\"tags\":")) {
      tags = tags();
    } else if (initial == 'c' && take("\"content\":")) {
      content = string();
    } else if (initial == 's' && take("\"sig\":")) {
      sig = string();
    } else {
      return false;
    }
    return true;
  }

  private @Nullable String hex() {
    if (!take('"') || !Hex.isLowerCase(utf8, at, HEX_DIGITS)) {
      return null;
    }
    var hex = new String(utf8, at, HEX_DIGITS, ISO_8859_1);
    at += HEX_DIGITS;
    return take('"') ? hex : null;
  }

  /** Negative unless it is a plain integer. */
  private long number() {
    if (take('0')) {
      return 0;
    }
    int start = at;
    long number = 0;
    while (at - start < MAX_DIGITS && peek() >= '0' && peek() <= '9') {
      number = number * 10 + (utf8[at++] - '0');
    }
    return at > start ? number : -1;
  }

  private boolean tags() {
    return list(() -> list(this::string));
  }

  private boolean list(BooleanSupplier element) {
    if (!take('[')) {
      return false;
    }
    if (take(']')) {
      return true;
    }
    while (element.getAsBoolean()) {
      if (!take(',')) {
        return take(']');
      }
    }
    return false;
  }

  private boolean string() {
    if (!take('"')) {
      return false;
    }
    do {
      at = Utf8Scanner.endOfPlainText(utf8, at);
    } while (peek() == '\\' && escape());
    return take('"');
  }

  /** Stays at the backslash if no escape follows it. */
  private boolean escape() {
    int length = peek(1) == 'u' ? 6 : 2;
    boolean valid = "\"\\/bfnrtu".indexOf(peek(1)) >= 0;
    for (int digit = 2; digit < length; digit++) {
      valid &= HexFormat.isHexDigit(peek(digit));
    }
    at += valid ? length : 0;
    return valid;
  }

  private boolean take(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (peek(i) != text.charAt(i)) {
        return false;
      }
    }
    at += text.length();
    return true;
  }

  private boolean take(char c) {
    boolean there = peek() == c;
    at += there ? 1 : 0;
    return there;
  }

  private int peek() {
    return peek(0);
  }

  /** 0 past the end. */
  private int peek(int ahead) {
    return at + ahead < utf8.length ? utf8[at + ahead] & 0xff : 0;
  }
}
