package nostr.sluice.log;

import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import nostr.sluice.config.LogSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** One message, and its two formats. */
record Line(Instant time, Level level, String logger, String message, @Nullable Throwable cause) {
  private static final DateTimeFormatter LOCAL =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ssXXX").withZone(ZoneId.systemDefault());

  String as(LogSettings settings) {
    UnaryOperator<String> shown =
        settings.addresses() == LogSettings.Addresses.MASKED ? AddressMasker::mask : text -> text;
    Optional<String> stack = Optional.ofNullable(cause).map(Line::stack).map(shown);
    return switch (settings.format()) {
      case TEXT ->
          "%s %s %s%s"
              .formatted(
                  LOCAL.format(time),
                  level,
                  shown.apply(message),
                  stack.map("\n"::concat).orElse(""));
      case JSON -> {
        JsonObject json =
            new JsonObject()
                .put("time", time.truncatedTo(ChronoUnit.MILLIS).toString())
                .put("level", level.name().toLowerCase(Locale.ROOT))
                .put("logger", logger)
                .put("message", shown.apply(message));
        stack.ifPresent(text -> json.put("exception", text));
        yield json.encode();
      }
    };
  }

  private static String stack(Throwable cause) {
    var text = new StringWriter();
    cause.printStackTrace(new PrintWriter(text));
    return text.toString().stripTrailing();
  }
}
