package nostr.sluice.policy.cap;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.client.GroupSelector;

/**
 * The {@code caps} section of a route, as a cap reads it. A value that is left out reads as empty.
 * So does a bad one, which the loader reports with its line.
 */
public interface CapSettings {
  int MAX_COUNT = 1_000_000_000;

  /** One entry of a cap's list. In its {@code settings}, the cap has the entry's value. */
  record Entry(KindSet kinds, GroupSelector selector, CapSettings settings) {}

  /** The hint ends the error message for a bad value. */
  Optional<Integer> count(String name, int min, int max, String hint);

  default Optional<Integer> count(String name, int min) {
    return count(name, min, MAX_COUNT, "");
  }

  /** Whether the setting's value is this word. */
  boolean is(String name, String word);

  Optional<Duration> duration(String name);

  Optional<Integer> messageSize(String name);

  /**
   * None if the setting is no list. Otherwise the last entry matches all that the others do not.
   *
   * @param description what an editor shows for the setting
   */
  List<Entry> entries(String name, String description, boolean byKind);

  /** Whether the setting's value is that of one entry in a list. */
  boolean isList(String name);

  /** What {@code kinds} and {@code except_kinds} leave. */
  KindSet kinds();

  OnFailure onRedisFailure();
}
