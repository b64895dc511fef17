package nostr.sluice.log;

import static java.time.Duration.ofSeconds;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import ch.qos.logback.core.status.NopStatusListener;
import java.time.Duration;
import nostr.sluice.config.LogSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets Logback up in code, which is faster than parsing XML. It is loaded as a service. */
public final class LogConfigurator extends ContextAwareBase implements Configurator {
  private static final Duration FLUSH_TIMEOUT = ofSeconds(2);

  private static final LogLayout LAYOUT = new LogLayout();
  private static final ConsoleAppender<ILoggingEvent> STDERR = new ConsoleAppender<>();
  private static final QueuedAppender APPENDER = new QueuedAppender(STDERR);

  /** For the service loader. */
  public LogConfigurator() {}

  /** Changes the level, the format and the masking, from the next line on. */
  public static void apply(LogSettings settings) {
    apply(settings, (LoggerContext) LoggerFactory.getILoggerFactory());
  }

  /** Writes the lines that still wait, unless their reader has stalled. */
  public static void flush() {
    try {
      APPENDER.flush(FLUSH_TIMEOUT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void apply(LogSettings settings, LoggerContext loggers) {
    LAYOUT.setSettings(settings);
    // With log.refusals, clients can fill the log's pipe. Any line could then block an event loop.
    APPENDER.setQueued(settings.refusals());
    Level level = Level.toLevel(settings.level().name());
    loggers.getLogger("nostr.sluice").setLevel(level);
    loggers
        .getLogger(Logger.ROOT_LOGGER_NAME)
        .setLevel(level.isGreaterOrEqual(Level.WARN) ? level : Level.WARN);
  }

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    // Without a listener, Logback prints its own warnings on stdout.
    loggers.getStatusManager().add(new NopStatusListener());

    var encoder = new LayoutWrappingEncoder<ILoggingEvent>();
    encoder.setLayout(LAYOUT);
    STDERR.setContext(loggers);
    STDERR.setTarget("System.err");
    STDERR.setEncoder(encoder);
    STDERR.start();
    APPENDER.setContext(loggers);
    APPENDER.start();
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(APPENDER);

    // This logger has a setting of its own.
    loggers.getLogger("nostr.sluice.refusals.RefusalLog").setLevel(Level.INFO);
    // The Redis client logs every broken connection. Sluice reports an outage once.
    loggers.getLogger("io.vertx.redis").setLevel(Level.OFF);
    // Warns "Connection evicted" at each failed handshake of a probe, which reports that once.
    loggers.getLogger("io.vertx.core.http.impl.HttpClientConnection").setLevel(Level.ERROR);
    apply(LogSettings.DEFAULT, loggers);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }
}
