package nostr.sluice.replay.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.time.Instant;

/** A report as one JSON object, with times in ISO 8601. */
public final class JsonReport {
  private JsonReport() {}

  public static String of(ReplayReport report) throws JsonProcessingException {
    return JsonMapper.builder()
        .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .addModule(new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance))
        .build()
        .writerWithDefaultPrettyPrinter()
        .writeValueAsString(report);
  }
}
