package nostr.sluice.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinksTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://scam.example/win?id=7",
        "see HTTP://WWW.Scam.Example:443/win/?id=7.",
        "[click](https://me@scam.example./win?utm_source=x&id=7&fbclid=y#top)",
        "go to scam.example/%77in?id=7!",
        "点击https://scam.example/win?id=7，领取",
        "look:https://scam.example/win?id=7\u200b and https://scam.example/win?id=7"
      })
  void allSpellingsOfALinkAreOne(String text) {
    assertThat(Links.in(text, 9)).containsExactly("scam.example/win?id=7");
  }

  @Test
  void linksToOtherPagesOfAHostDiffer() {
    assertThat(
            Links.in(
                "https://a.example/x https://a.example/X https://a.example/x?v=1 https://a.example/#/x https://a.example/wiki/東京 www.a.example",
                9))
        .containsExactly(
            "a.example/x",
            "a.example/X",
            "a.example/x?v=1",
            "a.example/#/x",
            "a.example/wiki/東京",
            "a.example");
  }

  @Test
  void aVowelSignDoesNotEndALink() {
    assertThat(Links.in("https://a.example/भारत", 9)).containsExactly("a.example/भारत");
  }

  @Test
  void whatNoClientShowsAsAWebLinkIsNone() {
    assertThat(
            Links.in(
                "Yes.No and/or 3.14/2, me@mail.example, wss://relay.example/a nostr:npub1a https://",
                9))
        .isEmpty();
  }

  @Test
  void itStopsAtTheMostThatWereAskedFor() {
    assertThat(Links.in("a.example/1 a.example/1 a.example/2 a.example/3", 2))
        .containsExactly("a.example/1", "a.example/2");
  }
}
