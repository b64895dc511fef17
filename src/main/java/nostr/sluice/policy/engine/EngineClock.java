package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.InstantSource;

/** The time as the engine sees it: the system's, or that of a test or of recorded events. */
public interface EngineClock extends InstantSource {
  /** Completes after this long, on the engine's thread. */
  Future<Void> sleep(Duration time);
}
