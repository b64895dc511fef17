package nostr.sluice.replay.judge;

import static java.util.Comparator.comparingLong;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.Instant;
import java.util.PriorityQueue;
import nostr.sluice.policy.engine.EngineClock;

/** The time of recorded events. It moves only when it is told to, so a delay takes no real time. */
final class ReplayClock implements EngineClock {
  private record Sleeper(long due, long serial, Promise<Void> wakeUp) {}

  private final PriorityQueue<Sleeper> sleepers =
      new PriorityQueue<>(comparingLong(Sleeper::due).thenComparingLong(Sleeper::serial));
  private long now;
  private long serial;

  @Override
  public Instant instant() {
    return Instant.ofEpochMilli(now);
  }

  @Override
  public long millis() {
    return now;
  }

  @Override
  public Future<Void> sleep(Duration time) {
    Promise<Void> wakeUp = Promise.promise();
    sleepers.add(new Sleeper(now + time.toMillis(), serial++, wakeUp));
    return wakeUp.future();
  }

  /** Wakes each sleeper on the way at its own time. */
  void advanceTo(long millis) {
    while (!sleepers.isEmpty() && sleepers.element().due <= millis) {
      wakeNext();
    }
    now = millis;
  }

  void advanceUntilNobodySleeps() {
    while (!sleepers.isEmpty()) {
      wakeNext();
    }
  }

  private void wakeNext() {
    Sleeper next = sleepers.remove();
    now = next.due;
    next.wakeUp.complete();
  }
}
