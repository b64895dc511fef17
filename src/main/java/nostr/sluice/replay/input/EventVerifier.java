package nostr.sluice.replay.input;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;
import nostr.sluice.nostr.ClientMessage;

/**
 * Checks ids and signatures on all cores, and hands the events on in their order, on the caller's
 * thread. An event remembers the result, so the policy, which has one thread, never waits for it.
 */
final class EventVerifier implements AutoCloseable {
  private static final int BATCH_BYTES = 16 << 10;

  /** Parsed events take several times this, and each garbage collection must copy them. */
  private static final int MAX_BYTES_AHEAD = 128 << 10;

  private record Batch(CompletableFuture<List<ExportedEvent>> events, long bytes) {}

  private final boolean checksSignatures;
  private final Consumer<ExportedEvent> next;
  private final ExecutorService workers =
      Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
  private final Queue<Batch> ahead = new ArrayDeque<>();
  private final List<Supplier<ExportedEvent>> batch = new ArrayList<>();
  private long added;
  private long batchBytes;
  private long bytesAhead;

  /** {@code next} is given the forged events too. */
  EventVerifier(boolean checksSignatures, Consumer<ExportedEvent> next) {
    this.checksSignatures = checksSignatures;
    this.next = next;
  }

  /** The message must parse as an EVENT. */
  void add(EventLine line, byte[] message) {
    added++;
    batch.add(() -> check(line.number(), message));
    batchBytes += message.length;
    if (batchBytes >= BATCH_BYTES) {
      startBatch();
      handOnUntil(MAX_BYTES_AHEAD);
    }
  }

  long added() {
    return added;
  }

  /** Hands on the rest. */
  void finish() {
    startBatch();
    handOnUntil(0);
  }

  @Override
  public void close() {
    workers.shutdownNow();
  }

  private void startBatch() {
    List<Supplier<ExportedEvent>> checks = List.copyOf(batch);
    ahead.add(
        new Batch(
            CompletableFuture.supplyAsync(
                () -> checks.stream().map(Supplier::get).toList(), workers),
            batchBytes));
    bytesAhead += batchBytes;
    batch.clear();
    batchBytes = 0;
  }

  private void handOnUntil(long bytesLeft) {
    while (bytesAhead > bytesLeft) {
      Batch oldest = ahead.remove();
      bytesAhead -= oldest.bytes;
      oldest.events.join().forEach(next);
    }
  }

  private ExportedEvent check(long line, byte[] message) {
    var event = (ClientMessage.WithEvent) ClientMessage.parse(message);
    if (checksSignatures) {
      event.verified();
    } else {
      event.trustSignature();
    }
    return new ExportedEvent(line, event, message.length);
  }
}
