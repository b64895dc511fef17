package nostr.sluice.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The letters of a text, without what spammers vary for free: links, references, spacing, numbers
 * and codes. A letter is one byte, and a Chinese or Japanese character three.
 *
 * <p>A word such as "fr33" counts as the letters that it stands for. A word with one other number
 * in it loses that number. Any other word with digits is a code, such as a key or an invoice.
 */
final class NormalizedText extends WordReader {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int LONGEST_WORD = 24;

  private byte[] bytes;
  private int length;
  private int wordStart;

  // Of the word that is being read.
  private int digits;
  private int numberEnd;
  private boolean hasSeveralNumbers;
  private boolean hasPlainDigit;

  NormalizedText(String text) {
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

  /** A shingle is a run of eight bytes. A shorter text has one, filled up with zeros. */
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
    hasSeveralNumbers |= digits > 0 && numberEnd < length;
    hasPlainDigit |= LookAlikes.letterFor(digit) == 0;
    onLetter(LookAlikes.letterFor(digit));
    numberEnd = length;
    digits++;
  }

  @Override
  void onWordEnd() {
    if (digits > 0) {
      dropNumberOrCode();
      digits = 0;
      hasSeveralNumbers = false;
      hasPlainDigit = false;
    }
    wordStart = length;
  }

  private void dropNumberOrCode() {
    int wordLength = length - wordStart;
    if (!hasPlainDigit && 2 * digits <= wordLength && wordLength <= LONGEST_WORD) {
      return;
    }
    if (hasSeveralNumbers) {
      length = wordStart;
    } else {
      System.arraycopy(bytes, numberEnd, bytes, numberEnd - digits, length - numberEnd);
      length -= digits;
    }
  }
}
