package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.Instant;
import java.util.TreeMap;

/** A clock that moves only when told to, and then wakes those who sleep, each at its own time. */
final class FakeClock implements EngineClock {
  private final TreeMap<Instant, Promise<Void>> sleepers = new TreeMap<>();

  /** It starts at the present, since test events are signed with the system's time. */
  private Instant now = Instant.now();

  @Override
  public Instant instant() {
    return now;
  }

  @Override
  public Future<Void> sleep(Duration time) {
    Promise<Void> woken = Promise.promise();
    Instant due = now.plus(time);
    while (sleepers.putIfAbsent(due, woken) != null) {
      due = due.plusNanos(1);
    }
    return woken.future();
  }

  void advance(Duration time) {
    Instant end = now.plus(time);
    while (!sleepers.isEmpty() && sleepers.firstKey().toEpochMilli() <= end.toEpochMilli()) {
      var next = sleepers.pollFirstEntry();
      now = next.getKey();
      next.getValue().complete();
    }
    now = end;
  }
}
