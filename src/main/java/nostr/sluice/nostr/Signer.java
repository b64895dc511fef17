package nostr.sluice.nostr;

import fr.acinq.secp256k1.Secp256k1Exception;
import java.time.Instant;
import java.util.List;

/** A key pair that signs events. It never reveals its secret key. */
public final class Signer {
  private final String secret;
  private final String pubkey;

  private Signer(String secret) {
    this.secret = secret;
    this.pubkey = Schnorr.pubkey(secret);
  }

  public static Signer random() {
    return new Signer(Hex.random(32));
  }

  /** From an nsec or hex. */
  public static Signer parse(String secret) {
    try {
      return new Signer(Nip19Keys.key("nsec", secret));
    } catch (Secp256k1Exception e) {
      throw new IllegalArgumentException("is not a secp256k1 secret key", e);
    }
  }

  public String pubkey() {
    return pubkey;
  }

  public Event sign(int kind, Instant createdAt, List<List<String>> tags, String content) {
    long seconds = createdAt.getEpochSecond();
    String id = new Event("", pubkey, seconds, kind, tags, content, "", 0).hash(JsonEscaping.JSON);
    return new Event(id, pubkey, seconds, kind, tags, content, Schnorr.sign(id, secret), 0);
  }
}
