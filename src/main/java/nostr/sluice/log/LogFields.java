package nostr.sluice.log;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.spi.ILoggingEvent;
import io.vertx.core.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import nostr.sluice.config.bind.ValueParsers;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

/** The named fields of a log line, which tools read. */
record LogFields(Map<String, @Nullable Object> values) {
  private static final Pattern PLAIN = Pattern.compile("[\\w.:/-]{2,}|\\w");

  /** A constant of an enum becomes its name in lower case. */
  static LogFields of(ILoggingEvent event, UnaryOperator<String> mask) {
    var values = new LinkedHashMap<String, @Nullable Object>();
    for (KeyValuePair field :
        requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())) {
      Object value =
          field.value instanceof Enum<?> constant ? ValueParsers.word(constant) : field.value;
      values.put(field.key, value instanceof String text ? mask.apply(text) : value);
    }
    return new LogFields(values);
  }

  /** Each as {@code name=value} after a space. Any odd value is quoted, so it cannot end a line. */
  String asText() {
    var line = new StringBuilder();
    values.forEach((name, value) -> line.append(' ').append(name).append('=').append(text(value)));
    return line.toString();
  }

  private static String text(@Nullable Object value) {
    if (value == null) {
      return "-";
    }
    String text = value.toString();
    return PLAIN.matcher(text).matches() ? text : Json.encode(text);
  }
}
