package nostr.sluice.policy.key;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Hex;

/** {@code per: tag.p} and the like: each value of one tag, such as a recipient or a thread. */
final class PerTag extends EventBodyKey {
  static final String PREFIX = "tag.";

  private static final String RECIPIENT = "p";
  private static final String HASHTAG = "t";

  private final String tagName;

  PerTag(String tagName) {
    super(PREFIX + tagName);
    this.tagName = tagName;
  }

  @Override
  List<String> valuesIn(Event event, FingerprintSecret secret) {
    var values = new LinkedHashSet<String>();
    for (List<?> tag : event.tags()) {
      if (tag.size() > 1 && tag.get(0).equals(tagName) && !tag.get(1).equals("")) {
        values.add(inOneSpelling((String) tag.get(1)));
        if (values.size() > MAX_COUNTERS) {
          break;
        }
      }
    }
    return List.copyOf(values);
  }

  /** A look-up of a key shows the budget of what is sent to it. */
  @Override
  public Optional<String> valueOf(CounterQuery query) {
    return query.pubkey().filter(any -> tagName.equals(RECIPIENT));
  }

  /** Upper and lower case mean the same in a key, an id or a hashtag. */
  private String inOneSpelling(String value) {
    return Hex.isKeyOrId(value) || tagName.equals(HASHTAG) ? value.toLowerCase(Locale.ROOT) : value;
  }
}
