package nostr.sluice.config.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
public final class TextDecoder {
  private static final int PEEK_CHARS = 4096;

  private TextDecoder() {}

  /** Bytes that are no text come as U+FFFD. A leading byte-order mark is left out. */
  public static BufferedReader open(InputStream bytes) throws IOException {
    var in = new BufferedInputStream(bytes);
    in.mark(2);
    int first = in.read();
    int second = in.read();
    in.reset();
    Charset charset =
        first == 0 || first == 0xfe ? UTF_16BE : second == 0 || first == 0xff ? UTF_16LE : UTF_8;
    var text = new BufferedReader(new InputStreamReader(in, charset));
    text.skip(peek(text).chars().takeWhile(c -> c == '\uFEFF').count());
    return text;
  }

  /** The next few thousand characters, which stay unread. */
  public static String peek(BufferedReader text) throws IOException {
    text.mark(PEEK_CHARS + 1);
    var start = CharBuffer.allocate(PEEK_CHARS);
    int read = 0;
    while (read >= 0 && start.hasRemaining()) {
      read = text.read(start);
    }
    text.reset();
    return start.flip().toString();
  }
}
