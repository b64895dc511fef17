package nostr.sluice.testing;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.List;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;

/** Really signed notes with a given text or tags, for the tests of spam. */
public final class Notes {
  public static final String SPAM =
      "Congratulations! You have been selected for our exclusive airdrop. Connect your wallet today to claim free tokens before the offer ends";

  private Notes() {}

  public static String by(Signer author, String text) {
    return NostrMessages.event(author.sign(1, Instant.now(), List.of(), text));
  }

  public static String byNewKey(String text) {
    return by(Signer.random(), text);
  }

  /** The same spam as any other, with a new number and a new key. */
  public static String spam(int serial) {
    return byNewKey(SPAM + " #" + serial);
  }

  /** A short note under a new key, with a tag of this name for each value. */
  public static String tagged(String name, List<String> values) {
    var tags = values.stream().map(value -> List.of(name, value)).toList();
    return NostrMessages.event(Signer.random().sign(1, Instant.now(), tags, "hello"));
  }

  public static String to(Signer recipient) {
    return tagged("p", List.of(recipient.pubkey()));
  }

  /** Twenty words, which no other call returns. */
  public static String uniqueText() {
    return Hex.random(60)
        .replaceAll("(.{6})", "$1 ")
        .chars()
        .mapToObj(c -> Character.toString(Character.isDigit(c) ? c - '0' + 'g' : c))
        .collect(joining());
  }
}
