package nostr.sluice.app;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.policy.ban.AllowList;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.state.StateFolder;
import nostr.sluice.state.StateFormat;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The file {@code bans} in {@code state_dir}: the bans and the managers' allow lists, as the
 * messages that replicas send each other. It is written on a thread of its own.
 */
final class BanFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BanFile.class);

  private static final String NAME = "bans";
  private static final StateFormat FORMAT = new StateFormat("bans", 1);
  private static final List<String> TOPICS =
      Stream.concat(BanRegistry.TOPICS.stream(), Stream.of(AllowList.TOPIC)).toList();

  private static final long CHECK_PERIOD_MILLIS = 200;

  /** In a flood of automatic bans, the thread pauses this many times as long as it writes. */
  private static final int PAUSE_FACTOR = 10;

  private final StateFolder folder;
  private final ReplicaBroadcast broadcast;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("sluice-ban-file", true));

  private long savedVersion;
  private long pausedUntilNanos = System.nanoTime();
  private volatile @Nullable String failure;

  /** Reads the file, and from then on saves each change. */
  BanFile(StateFolder folder, ReplicaBroadcast broadcast) {
    this.folder = folder;
    this.broadcast = broadcast;
    folder.read(NAME, FORMAT, (content, bytes) -> restore(content));
    savedVersion = broadcast.stateVersion();
    var unused =
        thread.scheduleWithFixedDelay(
            this::saveUnlessPaused, CHECK_PERIOD_MILLIS, CHECK_PERIOD_MILLIS, MILLISECONDS);
  }

  /** Succeeds on the caller's event loop, once all changes so far are on disk. */
  Future<Void> flush() {
    return Future.fromCompletionStage(
            CompletableFuture.supplyAsync(this::save, thread), Vertx.currentContext())
        .compose(
            saved ->
                saved
                    ? Future.succeededFuture()
                    : Future.failedFuture(
                        "the change is in force, but a restart may undo it. " + failure));
  }

  /** Why the last change is not saved, if it is not. */
  Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public void close() {
    if (!thread.isShutdown()) {
      CompletableFuture.runAsync(this::save, thread).join();
      thread.shutdown();
    }
  }

  /** The messages go to the broadcast, so there is nothing to return. */
  private Optional<Void> restore(DataInput content) throws IOException {
    while (content.readBoolean()) {
      broadcast.restore(content.readUTF());
    }
    return Optional.empty();
  }

  private void write(DataOutput content) throws IOException {
    for (String topic : TOPICS) {
      for (String message : broadcast.stateOf(topic).toList()) {
        content.writeBoolean(true);
        content.writeUTF(message);
      }
    }
    content.writeBoolean(false);
  }

  private void saveUnlessPaused() {
    if (System.nanoTime() - pausedUntilNanos >= 0) {
      save();
    }
  }

  private boolean save() {
    long version = broadcast.stateVersion();
    if (version == savedVersion) {
      return true;
    }
    long start = System.nanoTime();
    try {
      folder.write(NAME, FORMAT, this::write);
      savedVersion = version;
      failure = null;
    } catch (IOException e) {
      String message = "The bans cannot be saved in state_dir, and Sluice keeps trying: " + e;
      if (failure == null) {
        LOG.warn(message);
      }
      failure = message;
    }
    pausedUntilNanos = start + (1 + PAUSE_FACTOR) * (System.nanoTime() - start);
    return failure == null;
  }
}
