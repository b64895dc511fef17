package nostr.sluice.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The letters of a text, without what spammers vary for free: links, references, spacing, and words
 * with a digit in them. A letter is one byte, and a Chinese or Japanese character three.
 */
final class Wording extends WordReader {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes;
  private int length;
  private int wordStart;
  private boolean wordHasDigit;

  Wording(String text) {
    bytes = new byte[text.length() + Long.BYTES];
    int from = 0;
    for (var urls = new UrlScanner(text); urls.next(); from = urls.end()) {
      read(text, from, urls.start());
    }
    read(text, from, text.length());
    Arrays.fill(bytes, length, Math.max(length, Long.BYTES), (byte) 0);
  }

  int length() {
    return length;
  }

  /** A shingle is a run of eight bytes. A shorter wording has one, filled up with zeros. */
  int shingleCount() {
    return Math.max(1, length - Long.BYTES + 1);
  }

  long shingle(int index) {
    return (long) LONGS.get(bytes, index);
  }

  @Override
  void onLetter(int letter) {
    if (length + 3 > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length);
    }
    if (letter < 0x80) {
      bytes[length++] = (byte) letter;
      return;
    }
    // An alphabet has at most 128 places in Unicode, so the low bits tell its letters apart.
    bytes[length++] = (byte) (letter | 0x80);
    if (CharacterFolding.isSyllableOrWord(letter)) {
      bytes[length++] = (byte) (letter >> 7);
      bytes[length++] = (byte) (letter >> 15);
    }
  }

  @Override
  void onDigit(int digit) {
    wordHasDigit = true;
  }

  @Override
  void onWordEnd() {
    if (wordHasDigit) {
      length = wordStart;
      wordHasDigit = false;
    }
    wordStart = length;
  }
}
