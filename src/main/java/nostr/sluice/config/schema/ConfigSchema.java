package nostr.sluice.config.schema;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;

/** Writes the definitions of all settings as a JSON Schema, in draft 7, which most editors read. */
public final class ConfigSchema {
  /** Some validators see this key, and others the settings that it brings. */
  static final String MERGE_KEY = "<<";

  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  /** The sections that have been written, each under the path at which it was first met. */
  private final ObjectNode sections = JSON.objectNode();

  private final Map<SectionDefinition, String> sectionPaths = new HashMap<>();

  private ConfigSchema() {}

  public static String of(SectionDefinition topLevel) {
    var writer = new ConfigSchema();
    ObjectNode schema =
        JSON.objectNode()
            .put("$schema", "http://json-schema.org/draft-07/schema#")
            .put("$comment", "The config of Sluice, as `sluice schema` prints it. Do not edit.");
    schema.setAll(writer.section(topLevel, ""));
    schema.set("definitions", writer.sections);
    return printed(schema);
  }

  private ObjectNode section(SectionDefinition section, String prefix) {
    ObjectNode schema = JSON.objectNode().put("type", "object");
    ObjectNode properties = schema.putObject("properties");
    for (Definition<?> setting : section.settings()) {
      properties.set(setting.name(), setting(setting, prefix + setting.name()));
    }
    schema
        .putObject("patternProperties")
        .put(SectionDefinition.IGNORED_KEYS.pattern(), true)
        .put("^" + MERGE_KEY + "$", true);
    schema.put("additionalProperties", false);
    List<String> required =
        section.settings().stream().filter(Definition::isRequired).map(Definition::name).toList();
    if (!required.isEmpty()) {
      schema.putObject("if").putArray("required").add(MERGE_KEY);
      required.forEach(schema.putObject("else").putArray("required")::add);
    }
    return schema;
  }

  private ObjectNode setting(Definition<?> setting, String path) {
    ObjectNode schema = JSON.objectNode().put("description", setting.description());
    if (setting.defaultValue() != null) {
      schema.set("default", typed(setting.defaultValue()));
    }
    return schema.setAll(ValueSchema.of(setting.type().shape(), inner -> reference(inner, path)));
  }

  private ObjectNode reference(SectionDefinition section, String path) {
    if (sectionPaths.putIfAbsent(section, path) == null) {
      sections.putObject(path).setAll(section(section, path + "."));
    }
    return JSON.objectNode().put("$ref", "#/definitions/" + sectionPaths.get(section));
  }

  /** As YAML reads the text when it has no quotes. */
  private static JsonNode typed(String text) {
    if (text.matches("true|false")) {
      return JSON.booleanNode(Boolean.parseBoolean(text));
    }
    return text.matches("\\d+") ? JSON.numberNode(Long.parseLong(text)) : JSON.textNode(text);
  }

  private static String printed(ObjectNode schema) {
    var separators =
        Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER);
    var printer =
        new DefaultPrettyPrinter(separators).withObjectIndenter(new DefaultIndenter("  ", "\n"));
    try {
      return new ObjectMapper().writer(printer).writeValueAsString(schema) + "\n";
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
