package nostr.sluice;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks that references to the manual lead somewhere, and that the README leads to every page. */
class ManualLinksTest {
  private static final Path README = Path.of("README.md");
  private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```.*?^ *```");
  private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?![a-z]+:)([^)]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");
  private static final Pattern PAGE_NAME = Pattern.compile("\\b(docs/[\\w-]+\\.md)");

  /** Folders that hold no source. They are listed here since a source archive has no Git to ask. */
  private static final Set<String> NOT_SOURCE = Set.of(".git", ".idea", "target", "node_modules");

  static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("docs"))) {
      return Stream.concat(Stream.of(README), files.filter(file -> file.toString().endsWith(".md")))
          .toList();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("pages")
  void everyRelativeLinkLeadsToAFileAndItsHeading(Path page) throws IOException {
    for (String link : find(RELATIVE_LINK, prose(page))) {
      Path file = target(page, link);
      assertThat(file).as("%s in %s", link, page).exists();
      if (link.contains("#")) {
        assertThat(anchors(file))
            .as("%s in %s", link, page)
            .contains(link.substring(link.indexOf('#') + 1));
      }
    }
  }

  @Test
  void theReadmeLinksToEveryPage() throws IOException {
    assertThat(find(RELATIVE_LINK, prose(README)).stream().map(link -> target(README, link)))
        .containsAll(pages().stream().filter(page -> !page.equals(README)).toList());
  }

  @Test
  void everyPageThatASourceFileNamesExists() throws IOException {
    var named = new ArrayList<String>();
    for (Path file : sourceFiles(Path.of("."))) {
      // Some files are binary, and this charset decodes any bytes.
      for (String page : find(PAGE_NAME, Files.readString(file, ISO_8859_1))) {
        assertThat(Path.of(page)).as("named in %s", file).exists();
        named.add(page);
      }
    }
    assertThat(named).isNotEmpty();
  }

  private static Path target(Path page, String link) {
    String file = link.replaceFirst("#.*", "");
    return file.isEmpty() ? page : page.resolveSibling(file).normalize();
  }

  /** A heading's anchor is its text in lower case, without punctuation, with hyphens for spaces. */
  private static List<String> anchors(Path page) throws IOException {
    return find(HEADING, prose(page)).stream()
        .map(text -> text.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  /** The page without its code blocks, in which a comment can look like a heading. */
  private static String prose(Path page) throws IOException {
    return CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
  }

  private static List<String> find(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static List<Path> sourceFiles(Path folder) throws IOException {
    var files = new ArrayList<Path>();
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.toList()) {
        if (Files.isRegularFile(entry)) {
          files.add(entry);
        } else if (Files.isDirectory(entry)
            && !NOT_SOURCE.contains(entry.getFileName().toString())) {
          files.addAll(sourceFiles(entry));
        }
      }
    }
    return files;
  }
}
