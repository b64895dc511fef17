package nostr.sluice.policy.key;

import java.util.ArrayList;
import java.util.List;
import nostr.sluice.nostr.Event;
import nostr.sluice.text.TextFingerprint;

/**
 * {@code per: content}: an event's text, and near-identical texts with it. Each band of its
 * fingerprint has a counter, and the event must fit all of them.
 */
public final class PerContent extends EventBodyKey {
  /** Honest people often write the same short text, such as a greeting. */
  public static final int DEFAULT_MIN_LENGTH = 48;

  private final int minLength;

  public PerContent(int minLength) {
    super("content");
    this.minLength = minLength;
  }

  @Override
  public String describe() {
    return "content of " + minLength + " letters or more";
  }

  @Override
  List<String> valuesIn(Event event, FingerprintSecret secret) {
    var values = new ArrayList<String>(TextFingerprint.BANDS);
    for (long band : TextFingerprint.of(event.content(), minLength, secret.seed())) {
      values.add(Long.toHexString(band));
    }
    return values;
  }

  @Override
  String textOf(Event event, String band) {
    return event.content();
  }

  /** A band is a secret hash already. */
  @Override
  public String stored(String band, FingerprintSecret secret) {
    return band;
  }
}
