package nostr.sluice.config.load;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.cap.CapSettings;

/** Gives the caps their values from a route's {@code caps} section. */
record CapsReader(Section caps, OnFailure onRedisFailure) implements CapSettings {
  @Override
  public Optional<Integer> count(String name, int min, int max, String hint) {
    return caps.get(name).as(text -> (int) ValueParsers.number(text, min, max, hint));
  }

  @Override
  public boolean is(String name, String word) {
    return caps.get(name).text().filter(word::equalsIgnoreCase).isPresent();
  }

  @Override
  public Optional<Duration> duration(String name) {
    return caps.get(name).as(Durations::parse);
  }

  @Override
  public List<KindCount> countsByKind(String name, String unit) {
    var counts = new ArrayList<KindCount>();
    KindSet covered = KindSet.NONE;
    for (Setting item : caps.get(name).items()) {
      Setting max = item.isSection() ? item.section().get("max") : item;
      KindSet kinds = item.isSection() ? KindsReader.read(item.section()) : KindSet.ALL;
      max.require("give the most " + unit);
      max.asInt(0, MAX_COUNT).ifPresent(count -> counts.add(new KindCount(kinds, count)));
      if (!kinds.equals(KindSet.NONE) && covered.with(kinds).equals(covered)) {
        item.problem("is never reached, since earlier entries have its kinds; move it up");
      }
      covered = covered.with(kinds);
    }
    return counts;
  }

  @Override
  public KindSet kinds() {
    return KindsReader.read(caps);
  }
}
