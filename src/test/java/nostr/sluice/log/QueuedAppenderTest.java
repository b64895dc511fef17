package nostr.sluice.log;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** A reader of the log that has stalled. */
class QueuedAppenderTest {
  @Test
  void linesAreDroppedAndCountedAndNobodyWaits() throws InterruptedException {
    var written = new ConcurrentLinkedQueue<String>();
    var reader = new Semaphore(0);
    var output =
        new AppenderBase<ILoggingEvent>() {
          @Override
          protected void append(ILoggingEvent line) {
            reader.acquireUninterruptibly();
            written.add(line.getFormattedMessage());
          }
        };
    output.start();
    var appender = new QueuedAppender(output);
    appender.start();
    appender.setQueued(true);
    var logger = (Logger) LoggerFactory.getLogger(getClass());

    for (int i = 0; i < 10_000; i++) {
      appender.doAppend(new LoggingEvent("", logger, Level.INFO, "a line", null, null));
    }
    reader.release(20_000);
    appender.flush(TestSocket.TIMEOUT);

    long kept = written.stream().filter("a line"::equals).count();
    assertThat(kept).isLessThan(10_000);
    assertThat(written)
        .contains("Left out " + (10_000 - kept) + " lines, since the log's reader is too slow");
  }
}
