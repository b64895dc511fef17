package nostr.sluice.config.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;
import org.snakeyaml.engine.v2.schema.JsonSchema;

/** Validates YAML against the schema in {@code config/}, with a validator that others wrote. */
public final class ShippedSchema {
  public static final Path FILE = Path.of("config/sluice.schema.json");

  /** It has the schema of draft 7 itself in its jar, and fetches nothing. */
  static final SchemaRegistry REGISTRY =
      SchemaRegistry.withDefaultDialect(
          SpecificationVersion.DRAFT_7,
          registry -> registry.schemaLoader(loader -> loader.fetchRemoteResources(false)));

  private static final Schema SCHEMA = REGISTRY.getSchema(text());

  private ShippedSchema() {}

  static String text() {
    try {
      return Files.readString(FILE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** With merge keys resolved, as an editor has them. */
  public static List<String> errorsIn(String yaml) {
    return errorsIn(yaml, LoadSettings.builder().setSchema(new CoreSchema()).build());
  }

  private static List<String> errorsIn(String yaml, LoadSettings settings) {
    JsonNode config = new ObjectMapper().valueToTree(new Load(settings).loadFromString(yaml));
    return SCHEMA.validate(config).stream().map(Object::toString).toList();
  }

  /** As a validator has it that takes {@code <<} for a plain key. */
  static List<String> errorsWithoutMerging(String yaml) {
    return errorsIn(yaml, LoadSettings.builder().setSchema(new JsonSchema()).build());
  }
}
