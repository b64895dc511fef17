package nostr.sluice.config.bind;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.limit.WordList;

/** Says what an unknown key may be: a typo, or a setting of another section. */
final class UnknownKeyHint {
  private UnknownKeyHint() {}

  static String of(String key, Section section, Collection<Section> allSections) {
    List<String> below = section.subsectionsWith(key);
    if (below.contains("routes")) {
      return "it belongs to a route, so indent it under an entry of `routes`";
    }
    if (SpellingSuggestions.nearest(key, section.knownKeys()).isEmpty()) {
      if (!below.isEmpty()) {
        return "it belongs " + WordList.or(places(below.stream()));
      }
      Stream<Section> others = allSections.stream().filter(it -> it.knownKeys().contains(key));
      List<String> elsewhere = places(others.map(Section::path)).toList();
      if (elsewhere.size() == 1) {
        return "it belongs " + elsewhere.get(0);
      }
    }
    return SpellingSuggestions.suggest(key, section.knownKeys());
  }

  private static Stream<String> places(Stream<String> paths) {
    return paths
        .map(path -> path.replaceAll("\\[\\d*]", "[]"))
        .map(path -> path.isEmpty() ? "at the top level" : "under `" + path + "`")
        .distinct();
  }
}
