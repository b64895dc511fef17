package nostr.sluice.nostr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Locale;
import org.junit.jupiter.api.Test;

/** The keys are the examples in NIP-19. */
class Nip19KeysTest {
  private static final String NPUB =
      "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg";
  private static final String PUBKEY =
      "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e";
  private static final String NSEC =
      "nsec1vl029mgpspedva04g90vltkh6fvh240zqtv9k0t9af8935ke9laqsnlfe5";
  private static final String SECRET =
      "67dea2ed018072d675f5415ecfaed7d2597555e202d85b3d65ea4e58d2d92ffa";

  @Test
  void readsBech32AndHexInEitherCase() {
    assertThat(Nip19Keys.key("npub", NPUB)).isEqualTo(PUBKEY);
    assertThat(Nip19Keys.key("nsec", NSEC.toUpperCase(Locale.ROOT))).isEqualTo(SECRET);
    assertThat(Nip19Keys.key("npub", PUBKEY.toUpperCase(Locale.ROOT))).isEqualTo(PUBKEY);
  }

  @Test
  void readsAKeyAsALink() {
    assertThat(Nip19Keys.key("npub", "nostr:" + NPUB)).isEqualTo(PUBKEY);
    assertThat(Nip19Keys.key("npub", ("nostr:" + NPUB).toUpperCase(Locale.ROOT))).isEqualTo(PUBKEY);
  }

  @Test
  void noticesAnyOneWrongCharacter() {
    for (int i = "npub1".length(); i < NPUB.length(); i++) {
      for (String wrong : new String[] {"", "b", NPUB.charAt(i) == 'q' ? "p" : "q"}) {
        String typed = NPUB.substring(0, i) + wrong + NPUB.substring(i + 1);
        assertThatIllegalArgumentException()
            .isThrownBy(() -> Nip19Keys.key("npub", typed))
            .withMessage("is a mistyped npub; copy it again");
      }
    }
  }

  @Test
  void refusesTheOtherKindOfKeyWithoutRepeatingIt() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Nip19Keys.key("npub", NSEC))
        .withMessage("must be an npub or 64 hex digits");
  }

  @Test
  void aSignerTakesASecretOnTheCurveOnly() {
    assertThat(Signer.parse(NSEC).pubkey()).isEqualTo(PUBKEY);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Signer.parse("0".repeat(64)))
        .withMessage("is not a secp256k1 secret key");
  }
}
