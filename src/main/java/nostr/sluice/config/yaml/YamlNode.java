package nostr.sluice.config.yaml;

import java.util.List;
import java.util.Map;
import nostr.sluice.config.error.SourceLocation;

/** A YAML value with its file and line. Every scalar is text. */
public sealed interface YamlNode {
  SourceLocation location();

  /** A key with nothing after it. */
  record Blank(SourceLocation location) implements YamlNode {}

  record Scalar(SourceLocation location, String text) implements YamlNode {}

  record Sequence(SourceLocation location, List<YamlNode> items) implements YamlNode {}

  record Mapping(SourceLocation location, Map<String, YamlNode> values) implements YamlNode {}
}
