package nostr.sluice.policy.key;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;

import java.time.Duration;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Sha256;

/**
 * The secret behind the hashes of texts, links and tags. Each replica makes one at its start, and
 * all then take the oldest that they hear of. Any thread may use it.
 */
public final class FingerprintSecret {
  /** {@link #announce} is to be called at least this often. */
  public static final Duration RENEWAL = ofHours(1);

  private static final String TOPIC = "fingerprint-secret";
  private static final Duration TTL = ofDays(7);

  /** The time of making has a fixed width, so the oldest secret is also the first as a string. */
  private static final Pattern FORM = Pattern.compile("\\d{15}-[0-9a-f]{32}");

  private final ReplicaBroadcast broadcast;
  private volatile String secret =
      String.format(Locale.ROOT, "%015d-%s", System.currentTimeMillis(), Hex.random(16));
  private volatile boolean announced;

  public FingerprintSecret(ReplicaBroadcast broadcast) {
    this.broadcast = broadcast;
    broadcast.subscribeToState(
        TOPIC,
        (heard, postedAt) -> takeIfOlder(heard),
        () -> announced ? Stream.of(new ReplicaJournal.Post(secret, TTL)) : Stream.empty());
  }

  /** The same in every run, and so no secret: only for a policy that serves no client. */
  public static FingerprintSecret fixed() {
    var fixed = new FingerprintSecret(new ReplicaBroadcast());
    fixed.secret = "0".repeat(15) + "-" + Hex.first128Bits(Sha256.hex(TOPIC));
    return fixed;
  }

  /** Tells the other replicas, also those that start later. */
  public void announce() {
    announced = true;
    broadcast.publish(TOPIC, secret, TTL);
  }

  long seed() {
    String current = secret;
    return HexFormat.fromHexDigitsToLong(current, current.length() - 16, current.length());
  }

  /** 16 hex digits. Nobody who lacks the secret can find two texts with the same result. */
  String hash(String text) {
    return Sha256.hex(secret + text).substring(0, 16);
  }

  private synchronized void takeIfOlder(String heard) {
    if (FORM.matcher(heard).matches() && heard.compareTo(secret) < 0) {
      secret = heard;
    }
  }
}
