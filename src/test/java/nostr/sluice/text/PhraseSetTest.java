package nostr.sluice.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PhraseSetTest {
  private final PhraseSet phrases = new PhraseSet();

  PhraseSetTest() {
    Stream.of(
            "double your sats",
            "Double your money, fast",
            "100x",
            "免费代币",
            "νέα προσφορά",
            "заработок",
            "ζωή",
            "चोर",
            "バカ",
            "scam.example")
        .forEach(phrases::add);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "double your sats",
        "double double your, DOUBLE  YOUR\nSATS!",
        "dоublе yοur ѕats",
        "d0uble 𝐲𝐨𝐮𝐫 sa\u200bts",
        "d.o.u.b.l.e y-o-u-r s a t s",
        "doubleyourmoneyfast",
        "a 100X gain",
        "快来领取免费代币吧",
        "ΝΕΑ ΠΡΟΣΦΟΡΑ",
        "Νέα Προσφορά",
        "ΖΩΉ",
        "वह चोर है",
        "now\uffa0doubIe y0ur s4t5",
        "ЗАРАБОТОК",
        "https://scam.example/a"
      })
  void aPhraseIsFoundHoweverItIsWritten(String text) {
    assertThat(phrases.anyIsIn(text)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "double your",
        "double your satsumas",
        "redouble your sats",
        "double all your sats",
        "double your money",
        "2100x",
        "चार",
        "ハカセ",
        "免费"
      })
  void aPartOfAPhraseOrOfAWordIsNot(String text) {
    assertThat(phrases.anyIsIn(text)).isFalse();
  }

  @Test
  void eachOfManyIsFoundAndCountedOnce() {
    IntStream.range(0, 40_000).forEach(i -> phrases.add("offer number " + i % 20_000));

    assertThat(phrases.size()).isEqualTo(20_010);
    assertThat(
            IntStream.range(0, 21_000)
                .filter(i -> phrases.anyIsIn("See offer number " + i + " now")))
        .hasSize(20_000);
  }
}
