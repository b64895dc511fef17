package nostr.sluice.log;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.LayoutBase;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import nostr.sluice.config.LogSettings;

/** Formats a log message as text or as JSON, and masks its addresses if the settings say so. */
final class LogLayout extends LayoutBase<ILoggingEvent> {
  private static final DateTimeFormatter LOCAL_TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ssXXX").withZone(ZoneId.systemDefault());

  private volatile LogSettings settings = LogSettings.DEFAULT;

  void setSettings(LogSettings settings) {
    this.settings = settings;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    LogSettings current = settings;
    UnaryOperator<String> mask =
        current.addresses() == LogSettings.Addresses.MASKED ? AddressMasker::mask : text -> text;
    String message = mask.apply(String.valueOf(event.getFormattedMessage()));
    LogFields fields = LogFields.of(event, mask);
    Optional<String> stackTrace = stackTrace(event).map(mask);
    return switch (current.format()) {
      case TEXT ->
          "%s %s %s%s\n"
              .formatted(
                  LOCAL_TIME.format(event.getInstant()),
                  event.getLevel(),
                  message + fields.asText(),
                  stackTrace.map("\n"::concat).orElse(""));
      case JSON -> {
        JsonObject json =
            new JsonObject()
                .put("time", Instant.ofEpochMilli(event.getTimeStamp()).toString())
                .put("level", event.getLevel().toString().toLowerCase(Locale.ROOT))
                .put("logger", event.getLoggerName())
                .put("message", message);
        fields.values().forEach(json::put);
        stackTrace.ifPresent(text -> json.put("exception", text));
        yield json.encode() + "\n";
      }
    };
  }

  private static Optional<String> stackTrace(ILoggingEvent event) {
    if (!(event.getThrowableProxy() instanceof ThrowableProxy proxy)) {
      return Optional.empty();
    }
    var text = new StringWriter();
    proxy.getThrowable().printStackTrace(new PrintWriter(text));
    return Optional.of(text.toString().stripTrailing());
  }
}
