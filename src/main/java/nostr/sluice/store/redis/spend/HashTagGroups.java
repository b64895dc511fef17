package nostr.sluice.store.redis.spend;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.Marker;

/** Splits the charges of a request by hash tag, in the order in which they must be sent. */
final class HashTagGroups {
  private HashTagGroups() {}

  /** The replay marker's tag always has a group, which may be empty. */
  static Map<String, List<Charge>> of(ChargeRequest request, UnaryOperator<String> hashTag) {
    var byTag = new LinkedHashMap<String, List<Charge>>();
    Marker marker = request.replayMarker();
    String markerTag = marker == null ? null : hashTag.apply(marker.key());
    String onceTag = null;
    for (Charge charge : request.charges()) {
      // The marker decides whether the replay counter is charged, so its tag cannot come later.
      if (charge.replayKey() != null && markerTag != null) {
        byTag.putIfAbsent(markerTag, new ArrayList<>());
      }
      String tag = hashTag.apply(charge.key());
      byTag.computeIfAbsent(tag, absent -> new ArrayList<>()).add(charge);
      if (charge.once() != null) {
        onceTag = tag;
      }
    }
    if (markerTag != null) {
      byTag.putIfAbsent(markerTag, new ArrayList<>());
    }
    // A copy of the request could slip past a once-marker that is then refunded. The last tag is
    // never refunded.
    if (onceTag != null) {
      byTag.put(onceTag, requireNonNull(byTag.remove(onceTag)));
    }
    return byTag;
  }
}
