package nostr.sluice.nostream;

import java.util.List;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.KindSet;

/** nostream's lists of kinds, in which a nested pair is a range that includes both its ends. */
final class KindsConverter {
  private KindsConverter() {}

  static KindSet of(NostreamSetting list) {
    return list.items().stream().map(KindsConverter::range).reduce(KindSet.NONE, KindSet::with);
  }

  static KindSet orAll(NostreamSetting list) {
    return list.isSet() ? of(list) : KindSet.ALL;
  }

  /** Empty for all kinds, since the config then leaves the list out. */
  static List<String> format(KindSet kinds) {
    return kinds.equals(KindSet.ALL)
        ? List.of()
        : kinds.ranges().stream().map(KindSet.Range::toString).toList();
  }

  private static KindSet range(NostreamSetting item) {
    List<NostreamSetting> written = item.isList() ? item.items() : List.of(item, item);
    List<Long> ends =
        written.stream().flatMap(end -> end.as(NostreamSetting::number).stream()).toList();
    if (ends.size() < written.size()) {
      return KindSet.NONE;
    }
    if (ends.size() != 2
        || ends.get(0) < 0
        || ends.get(0) > Math.min(ends.get(1), Event.MAX_KIND)) {
      item.note("not carried over: it is no kind or range of kinds from 0 to " + Event.MAX_KIND);
      return KindSet.NONE;
    }
    return KindSet.parse(ends.get(0) + "-" + Math.min(ends.get(1), Event.MAX_KIND));
  }
}
