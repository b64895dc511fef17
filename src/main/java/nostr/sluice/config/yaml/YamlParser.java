package nostr.sluice.config.yaml;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.file.ReadableFile;
import nostr.sluice.limit.HeapBudget;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Parses YAML or JSON into nodes that know their line. Every scalar stays text. */
public final class YamlParser {
  private static final LoadSettings SETTINGS =
      LoadSettings.builder()
          .setCodePointLimit(BoundedYamlReader.MAX_CHARS)
          // The parser copies an unfinished value at each read.
          .setBufferSize(32 << 10)
          .build();

  private YamlParser() {}

  /** For a file that is not Sluice's own config. */
  public static YamlNode read(Path file) throws ConfigException {
    var diagnostics = new Diagnostics();
    Optional<YamlNode> root =
        parse(file, diagnostics, LoadMemoryBudget.atStart(HeapBudget.forLists()));
    diagnostics.throwIfAnyProblem();
    return root.orElseThrow();
  }

  /** Empty if the file cannot be read, or is not YAML at all. */
  public static Optional<YamlNode> parse(
      Path file, Diagnostics diagnostics, LoadMemoryBudget budget) {
    var whole = new SourceLocation(file.toString(), 0);
    try (InputStream in = Files.newInputStream(ReadableFile.readable(file))) {
      return parse(file.toString(), in, diagnostics, budget);
    } catch (IllegalArgumentException e) {
      diagnostics.problem(whole, String.valueOf(e.getMessage()));
    } catch (IOException e) {
      diagnostics.problem(whole, "cannot be read: " + e.getMessage());
    }
    return Optional.empty();
  }

  /** Empty if the text is not YAML at all. */
  public static Optional<YamlNode> parse(
      String source, InputStream in, Diagnostics diagnostics, LoadMemoryBudget budget)
      throws IOException {
    var whole = new SourceLocation(source, 0);
    var input = new BoundedYamlReader(in, budget.leftForConfig());
    try {
      var events = new Parse(SETTINGS).parseReader(input).iterator();
      List<YamlNode> documents =
          new YamlTreeBuilder(source, diagnostics, input, events).documents();
      budget.spendOnConfig(input.bytes());
      if (documents.size() > 1) {
        diagnostics.problem(
            documents.get(1).location(), "a second document starts here; remove the ---");
      }
      return documents.stream().findFirst().or(() -> Optional.of(new YamlNode.Blank(whole)));
    } catch (MarkedYamlEngineException e) {
      // The exception's own message quotes the line, which may hold a password.
      SourceLocation location = YamlTreeBuilder.location(source, e.getProblemMark());
      diagnostics.problem(
          location,
          "not valid YAML: " + e.getProblem() + "; " + hint(input.lines(location.line())));
    } catch (ReaderException e) {
      diagnostics.problem(
          whole, "holds the character U+%04X; is it a text file?".formatted(e.getCodePoint()));
    } catch (YamlEngineException | StackOverflowError e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      diagnostics.problem(whole, "not valid YAML: it is too large or too deeply nested");
    }
    return Optional.empty();
  }

  /** The lines end where the parser failed, which is often some way past the mistake. */
  private static String hint(List<String> lines) {
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).matches("[^#\"']*[\\p{Z}\\p{Cf}&&[^ ]].*")) {
        return "line "
            + (i + 1)
            + " has a no-break space or another invisible character; type it again";
      }
      if (lines.get(i).strip().startsWith("//")) {
        return "start the comment on line " + (i + 1) + " with #";
      }
    }
    String line = lines.isEmpty() ? "" : lines.get(lines.size() - 1);
    if (line.contains("\t")) {
      return "use spaces, not tabs";
    }
    return line.contains("${") || line.matches(".*\\[[0-9A-Fa-f:.]+]:.*")
        ? "put quotes around a value with ${…} or [::1] in it"
        : "check the indentation, colons, brackets and quotes here and just above";
  }
}
