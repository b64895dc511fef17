package nostr.sluice.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TextFingerprintTest {
  private static final String TEXT =
      "Claim the free tokens of our exclusive airdrop: connect your wallet before the offer ends tonight";

  private static long[] of(String text) {
    return TextFingerprint.of(text, 48, 7);
  }

  static Stream<String> sameToAReader() {
    return Stream.of(
        TEXT.toUpperCase(Locale.ROOT),
        TEXT + " #4711 x8f2k 🚀🚀",
        TEXT + " https://a.example/b?c=d www.e.example t.me/f wss://relay.example",
        "nostr:npub1qqqqzzzz nostr:note1abc " + TEXT,
        TEXT.replace(" ", ""),
        TEXT.replace(" ", "\uffa0").replace(":", "") + "4711",
        TEXT.replace(" ", "").replace(":", "") + "4711",
        TEXT.replace(" ", "2 "),
        TEXT.replace('o', '0').replace('i', '1').replace('l', 'I').replace("the", "th3"),
        TEXT.replace("n", "Ν").replace("ΝΝ", "Νn"),
        TEXT.replace("a", "а").replace("o", "ο").replace("e", "ë").replace("C", "С"),
        TEXT.replace("l", "l\u200b\u00ad\u3164").replace("t", "t\u0336"),
        TEXT.replace("a", "ａ")
            .replace("e", "𝐞")
            .replace("r", "ⓡ")
            .replace("n", "🅝")
            .replace("ff", "ﬀ"));
  }

  @ParameterizedTest
  @MethodSource("sameToAReader")
  void whatASpammerVariesForFreeChangesNothing(String variant) {
    assertThat(of(variant)).hasSize(TextFingerprint.BANDS).isEqualTo(of(TEXT));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      恭喜您获得第7期空投资格请立即连接钱包领取免费代币名额有限先到先得 | 今天下午我和朋友去河边散步看到很多白鹭在水面上飞来飞去非常漂亮
      おめでとうございます無料のトークンを今すぐ受け取ってください | きのうは雨だったので家で本を読みながらゆっくり過ごしました
      축하합니다 지금 바로 지갑을 연결하고 무료 토큰을 받아가세요 | 어제는 비가 와서 집에서 책을 읽으며 조용히 하루를 보냈습니다
      Поздравляем, вы выбраны для раздачи монет, подключите кошелёк до полуночи | Вчера весь день шёл дождь, и мы остались дома читать старые книги
      تهانينا لقد تم اختيارك للحصول على عملات مجانية قم بتوصيل محفظتك الآن | أمس كان الجو ممطرا فبقينا في البيت نقرأ الكتب القديمة طوال النهار
      ยินดีด้วยคุณได้รับเลือกให้รับเหรียญฟรีเชื่อมต่อกระเป๋าเงินของคุณก่อนเที่ยงคืนวันนี้ | เมื่อวานฝนตกทั้งวันพวกเราจึงอยู่บ้านอ่านหนังสือเก่าและทำอาหารกินกันอย่างมีความสุข
      """)
  void inAnyScriptANearCopySharesABandAndAnotherTextDoesNot(String text, String other) {
    assertThat(of(text + " qzx")).containsAnyOf(of(text.replace('7', '8')));
    assertThat(of(other)).isNotEmpty().doesNotContain(of(text));
  }

  @Test
  void aShortTextHasNoneHoweverManyLinksAndMentionsItHas() {
    assertThat(of("Good morning! " + "nostr:npub1abc https://example.com/sunrise ".repeat(20)))
        .isEmpty();
    assertThat(of("a".repeat(47))).isEmpty();
    assertThat(of("a".repeat(48))).isNotEmpty();
  }

  @Test
  void underNoSecretDoesAFooterMakeTwoTextsCopies() {
    String one =
        "Yesterday our talk about lightning ran late into the night. Sent from my small phone";
    String other =
        "Nobody writes letters by hand any more, it seems to me. Sent from my small phone";

    for (long seed = 0; seed < 1000; seed++) {
      assertThat(TextFingerprint.of(one, 48, seed))
          .doesNotContain(TextFingerprint.of(other, 48, seed));
    }
  }

  @Test
  void theShortestTextsDifferToo() {
    assertThat(TextFingerprint.of("gm 12a34", 1, 7))
        .doesNotHaveDuplicates()
        .isEqualTo(TextFingerprint.of("GM!", 1, 7))
        .doesNotContain(TextFingerprint.of("gn", 1, 7));
  }

  @Test
  void anotherSecretGivesOtherBands() {
    assertThat(TextFingerprint.of(TEXT, 48, 8)).doesNotContain(of(TEXT));
  }

  @Property(tries = 2000)
  void noTextBreaksIt(
      @ForAll
          @StringLength(max = 60)
          @Chars({
            'h', 't', 'p', 'w', ':', '/', '.', '%', '4', '#', '?', '@', ' ', '中', 'ﷺ', '\ud83d'
          })
          String text) {
    assertThat(TextFingerprint.of(text, 1, 7).length).isIn(0, TextFingerprint.BANDS);
    assertThat(Links.in("http://" + text + text, 9)).doesNotContain("").doesNotHaveDuplicates();
  }
}
