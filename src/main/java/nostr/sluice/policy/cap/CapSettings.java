package nostr.sluice.policy.cap;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;

/**
 * The {@code caps} section of a route, as a cap reads it. A value that is left out reads as empty.
 * So does a bad one, which the loader reports with its line.
 */
public interface CapSettings {
  int MAX_COUNT = 1_000_000_000;

  /** A number that applies to events of some kinds. */
  record KindCount(KindSet kinds, int max) {}

  /** The hint ends the error message for a bad value. */
  Optional<Integer> count(String name, int min, int max, String hint);

  default Optional<Integer> count(String name, int min) {
    return count(name, min, MAX_COUNT, "");
  }

  /** Whether the setting's value is this word. */
  boolean is(String name, String word);

  Optional<Duration> duration(String name);

  /** One number for all kinds, or a list whose first entry with an event's kind applies. */
  List<KindCount> countsByKind(String name, String unit);

  /** What {@code kinds} and {@code except_kinds} leave. */
  KindSet kinds();

  OnFailure onRedisFailure();
}
