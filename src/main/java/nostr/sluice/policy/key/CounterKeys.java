package nostr.sluice.policy.key;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** The list of all {@code per} keys. */
public final class CounterKeys {
  /**
   * A counter's name has its values in this order, whatever the order in the config. The names are
   * stored in Redis, so these keys may never swap places. A rule's first key chooses its cluster
   * slot and whether signatures are checked. So add a new key after those with the same {@code
   * SpentBy}.
   */
  public static final List<CounterKey> ALL =
      List.of(
          new PerAuthor(),
          new PerPubkey(),
          new PerIp(),
          new PerSubnet(),
          new PerConnection(),
          new PerKind(),
          new PerRoute(),
          new PerContent(PerContent.DEFAULT_MIN_LENGTH),
          new PerLink(),
          new PerTag("p"));

  private static final List<Class<?>> ORDER = ALL.stream().<Class<?>>map(Object::getClass).toList();

  private CounterKeys() {}

  /** The key for any tag, of which {@link #ALL} has only one. Empty if it names no tag. */
  public static Optional<CounterKey> ofTag(String text) {
    if (!text.regionMatches(true, 0, PerTag.PREFIX, 0, PerTag.PREFIX.length())) {
      return Optional.empty();
    }
    String tagName = text.substring(PerTag.PREFIX.length());
    if (!tagName.matches("[\\w-]{1,32}")) {
      throw new IllegalArgumentException("does not end with a tag's name; try tag.p");
    }
    return Optional.of(new PerTag(tagName));
  }

  /** In the order of {@link #ALL}, and each once. */
  public static List<CounterKey> sorted(List<CounterKey> keys) {
    var sorted =
        new TreeSet<>(
            Comparator.<CounterKey>comparingInt(key -> ORDER.indexOf(key.getClass()))
                .thenComparing(CounterKey::name));
    sorted.addAll(keys);
    return List.copyOf(sorted);
  }
}
