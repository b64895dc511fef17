package nostr.sluice.config.schema;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;

/**
 * The schema of one value, as a list of alternatives. The usual forms come first, for an editor to
 * offer. The last alternative holds the other spellings that the loader takes.
 */
final class ValueSchema {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private final Function<SectionDefinition, ObjectNode> references;
  private final Set<ObjectNode> alternatives = new LinkedHashSet<>();
  private final TextSchema text = new TextSchema();

  private ValueSchema(Function<SectionDefinition, ObjectNode> references) {
    this.references = references;
  }

  /** The function gives the schema that refers to a section. */
  static ObjectNode of(Shape shape, Function<SectionDefinition, ObjectNode> references) {
    var value = new ValueSchema(references);
    value.add(shape);
    if (value.alternatives.isEmpty()) {
      return value.text.toJson();
    }
    ObjectNode schema = JSON.objectNode();
    schema.putArray("anyOf").addAll(value.alternatives).add(value.text.toJson());
    return schema;
  }

  private void add(Shape shape) {
    if (shape instanceof Shape.Either either) {
      add(either.first());
      add(either.second());
    } else if (shape instanceof Shape.CommaSeparated separated) {
      text.allowCommas();
      add(separated.item());
    } else if (shape instanceof Shape.ListOf list) {
      alternatives.add(ofType("array").set("items", of(list.item(), references)));
    } else if (shape instanceof SectionDefinition section) {
      alternatives.add(references.apply(section));
    } else if (shape instanceof Shape.NamedSections named) {
      ObjectNode sections = ofType("object");
      sections.putObject("patternProperties").put(ConfigSchema.MERGE_KEY, true);
      alternatives.add(sections.set("additionalProperties", of(named.each(), references)));
    } else {
      addSingleValue(shape);
    }
  }

  private void addSingleValue(Shape shape) {
    if (shape instanceof Shape.WholeNumber range) {
      alternatives.add(ofType("integer").put("minimum", range.min()).put("maximum", range.max()));
      text.allowNumber(range.min(), range.max());
    } else if (shape instanceof Shape.TrueOrFalse) {
      alternatives.add(ofType("boolean"));
      text.allowBoolean();
    } else if (shape instanceof Shape.Words words) {
      ObjectNode choice = JSON.objectNode();
      words.words().forEach(choice.putArray("enum")::add);
      alternatives.add(choice);
      words.words().forEach(text::allowWord);
    } else if (shape instanceof Shape.Url url) {
      text.allowUrl(url.schemes());
    } else if (shape instanceof Shape.TextLike like) {
      text.allow(like.pattern(), like.inWords());
    } else if (shape instanceof Shape.AnyText) {
      text.allowAny();
    } else {
      throw new IllegalStateException("no schema is known for " + shape);
    }
  }

  private static ObjectNode ofType(String type) {
    return JSON.objectNode().put("type", type);
  }
}
