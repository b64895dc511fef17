package nostr.sluice.log;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.LoggerFactory;

/**
 * Passes log lines on, either at once or through a bounded queue and a thread of its own. With the
 * queue, no thread waits for a reader that is slow. Logback's AsyncAppender would not say how many
 * lines it has dropped.
 */
final class QueuedAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  private static final int CAPACITY = 8192;

  private final Appender<ILoggingEvent> output;
  private final AtomicLong dropped = new AtomicLong();
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          SECONDS,
          new ArrayBlockingQueue<>(CAPACITY),
          new DefaultThreadFactory("sluice-log", true),
          (line, full) -> dropped.incrementAndGet());
  private volatile boolean queued;
  private int linesSinceReport;

  QueuedAppender(Appender<ILoggingEvent> output) {
    this.output = output;
  }

  void setQueued(boolean on) {
    queued = on;
  }

  /** Waits until the queue is written, or the time is up. */
  void flush(Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    var written = new CountDownLatch(1);
    if (writer.getPoolSize() > 0
        && writer.getQueue().offer(written::countDown, timeout.toNanos(), NANOSECONDS)) {
      var unused = written.await(deadline - System.nanoTime(), NANOSECONDS);
    }
  }

  @Override
  protected void append(ILoggingEvent line) {
    if (queued) {
      // Formats the message now, since its arguments may change before it is written.
      line.getFormattedMessage();
      writer.execute(() -> write(line));
    } else {
      output.doAppend(line);
    }
  }

  /** Reports a loss when it has caught up, or else once for each queue of lines. */
  private void write(ILoggingEvent line) {
    output.doAppend(line);
    if (dropped.get() > 0 && (writer.getQueue().size() <= 1 || ++linesSinceReport >= CAPACITY)) {
      long lost = dropped.getAndSet(0);
      linesSinceReport = 0;
      var logger = (Logger) LoggerFactory.getLogger(QueuedAppender.class);
      String message = "Left out {} lines, since the log's reader is too slow";
      output.doAppend(new LoggingEvent("", logger, Level.WARN, message, null, new Object[] {lost}));
    }
  }
}
