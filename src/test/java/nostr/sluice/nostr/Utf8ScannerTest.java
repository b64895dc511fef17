package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case stands at every place of two words and a tail. */
class Utf8ScannerTest {
  private static final int LENGTH = 2 * Long.BYTES + 7;

  @Test
  void plainTextEndsAtAQuoteABackslashOrAControlAndAtNoOtherByte() {
    for (int value = 0; value < 256; value++) {
      boolean ends = value < ' ' || value == '"' || value == '\\';
      for (int at = 0; at < LENGTH; at++) {
        byte[] text = with(at, (byte) value);
        assertThat(Utf8Scanner.endOfPlainText(text, 0)).isEqualTo(ends ? at : LENGTH);
        assertThat(Utf8Scanner.endOfPlainText(text, at + 1)).isEqualTo(LENGTH);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "7f, true",
    "c3a9, true",
    "f48fbfbf, true",
    "80, false",
    "c3, false",
    "c1ab, false",
    "eda080, false",
    "f4908080, false"
  })
  void onlyTheShortestFormOfACharacterIsValid(String hex, boolean valid) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    for (int at = 0; at + bytes.length <= LENGTH; at++) {
      assertThat(Utf8Scanner.isValid(with(at, bytes))).as("at %d", at).isEqualTo(valid);
    }
  }

  private static byte[] with(int at, byte... bytes) {
    byte[] text = " ".repeat(LENGTH).getBytes(UTF_8);
    System.arraycopy(bytes, 0, text, at, bytes.length);
    return text;
  }
}
