package nostr.sluice.config.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedLineReaderTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 1000})
  void theLinesAreTheSameHoweverTheTextArrives(int charsPerRead) throws IOException {
    var text =
        new StringReader("a\r\n\nfour\rtoo long\r\n\r\nb\ntoo long") {
          @Override
          public int read(char[] into, int offset, int length) throws IOException {
            return super.read(into, offset, Math.min(length, charsPerRead));
          }
        };
    var seen = new ArrayList<String>();
    for (var lines = new BoundedLineReader(text, 4); lines.next(); ) {
      seen.add(lines.number() + ":" + lines.text() + (lines.isTooLong() ? "…" : ""));
    }

    assertThat(seen).containsExactly("1:a", "2:", "3:four", "4:too …", "5:", "6:b", "7:too …");
  }

  @Test
  void aLineThatIsTooLongIsReportedBeforeItsEndIsRead() throws IOException {
    var text = new StringReader("a".repeat(1 << 20));
    var lines = new BoundedLineReader(text, 4);

    assertThat(lines.next()).isTrue();
    assertThat(lines.isTooLong()).isTrue();
    assertThat(text.read()).isEqualTo('a');
  }
}
