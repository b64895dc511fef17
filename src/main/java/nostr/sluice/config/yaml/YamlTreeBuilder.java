package nostr.sluice.config.yaml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.ComposerException;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds nodes from the parser's events, and counts the heap that they take. The library's own tree
 * cannot be counted as it grows, and keeps the whole text at four bytes a character.
 */
final class YamlTreeBuilder {
  /** Estimates, which include the settings that are later made from the nodes. */
  private static final int NODE_BYTES = 160;

  private static final int MAPPING_BYTES = 1024;
  private static final int MAX_ALIASES = 10_000;
  private static final Set<String> NULLS = Set.of("", "~", "null");

  private final String source;
  private final Diagnostics diagnostics;
  private final BoundedYamlReader input;
  private final Iterator<Event> events;

  /** Empty for an anchor whose node has not ended. */
  private final Map<Anchor, Optional<YamlNode>> anchors = new HashMap<>();

  private int aliases;

  YamlTreeBuilder(
      String source, Diagnostics diagnostics, BoundedYamlReader input, Iterator<Event> events) {
    this.source = source;
    this.diagnostics = diagnostics;
    this.input = input;
    this.events = events;
  }

  /** Those that are not blank. */
  List<YamlNode> documents() {
    var documents = new ArrayList<YamlNode>();
    while (events.hasNext()) {
      if (events.next() instanceof NodeEvent root) {
        anchors.clear();
        documents.add(node(root));
      }
    }
    documents.removeIf(YamlNode.Blank.class::isInstance);
    return documents;
  }

  static SourceLocation location(String source, Optional<Mark> mark) {
    return new SourceLocation(source, mark.map(at -> at.getLine() + 1).orElse(0));
  }

  private YamlNode node(NodeEvent event) {
    input.parsed(NODE_BYTES);
    if (event instanceof AliasEvent alias) {
      return aliased(alias);
    }
    SourceLocation location = location(source, event.getStartMark());
    Optional<Anchor> anchor = event.getAnchor();
    anchor.ifPresent(name -> anchors.put(name, Optional.empty()));
    YamlNode node =
        event instanceof ScalarEvent scalar
            ? scalar(location, scalar)
            : event.getEventId() == Event.ID.SequenceStart ? sequence(location) : mapping(location);
    anchor.ifPresent(name -> anchors.put(name, Optional.of(node)));
    return node;
  }

  private YamlNode aliased(AliasEvent alias) {
    Optional<YamlNode> node = anchors.get(alias.getAlias());
    if (node == null) {
      throw new ComposerException(
          "found undefined alias (a value that starts with * needs quotes)", alias.getStartMark());
    }
    boolean collection =
        node.filter(it -> it instanceof YamlNode.Sequence || it instanceof YamlNode.Mapping)
            .isPresent();
    if (node.isEmpty() || (collection && ++aliases > MAX_ALIASES)) {
      throw new YamlEngineException("an alias is inside its own anchor, or there are too many");
    }
    return node.get();
  }

  private YamlNode scalar(SourceLocation location, ScalarEvent scalar) {
    String text = scalar.getValue();
    input.parsed(2L * text.length());
    return scalar.isPlain() && NULLS.contains(text)
        ? new YamlNode.Blank(location)
        : new YamlNode.Scalar(location, text);
  }

  private YamlNode sequence(SourceLocation location) {
    var items = new ArrayList<YamlNode>();
    while (events.next() instanceof NodeEvent item) {
      items.add(node(item));
    }
    return new YamlNode.Sequence(location, List.copyOf(items));
  }

  private YamlNode mapping(SourceLocation location) {
    input.parsed(MAPPING_BYTES);
    var values = new LinkedHashMap<String, YamlNode>();
    var merged = new ArrayList<YamlNode>();
    while (events.next() instanceof NodeEvent first) {
      YamlNode keyNode = node(first);
      String key =
          first instanceof ScalarEvent scalar
              ? scalar.getValue()
              : keyNode instanceof YamlNode.Scalar text ? text.text() : null;
      YamlNode value = node((NodeEvent) events.next());
      if (key == null) {
        diagnostics.problem(keyNode.location(), "a key must be a plain word");
      } else if (key.equals("<<")) {
        merged.addAll(value instanceof YamlNode.Sequence list ? list.items() : List.of(value));
      } else if (values.putIfAbsent(key, value) != null) {
        diagnostics.problem(keyNode.location(), key + " is set twice; keep one");
      }
    }
    for (YamlNode base : merged) {
      if (base instanceof YamlNode.Mapping keys) {
        input.parsed((long) NODE_BYTES * keys.values().size());
        keys.values().forEach(values::putIfAbsent);
      } else {
        diagnostics.problem(base.location(), "<< can merge only settings of the form `key: value`");
      }
    }
    return new YamlNode.Mapping(location, values);
  }
}
