package nostr.sluice.policy.key;

import java.util.List;
import nostr.sluice.nostr.Event;
import nostr.sluice.text.Links;

/** {@code per: link}: each web link in an event's content. */
final class PerLink extends EventBodyKey {
  PerLink() {
    super("link");
  }

  @Override
  List<String> valuesIn(Event event, FingerprintSecret secret) {
    return Links.in(event.content(), MAX_COUNTERS + 1);
  }
}
