package nostr.sluice.config.list;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.net.IpRange;

/**
 * A list with one entry on each line, and any notes beside it. If a header row comes before the
 * first entry, a {@link CsvListParser} reads the rest.
 */
final class TextListParser {
  static final String SEPARATE_PREFIX =
      "may be a range with its prefix length apart; write it as 192.0.2.0/24, or add /32";

  private static final int MAX_TITLES = 10;
  private static final Pattern SPACES = Pattern.compile(" +");
  private static final Pattern NUMBER = Pattern.compile("/?\\d{1,2}");
  private static final Pattern HOSTS_FILE =
      Pattern.compile("(0\\.0\\.0\\.0|127\\.0\\.0\\.1)\\s+[\\w-]+(\\.[\\w-]+)+");

  private final ListLineReader lines;
  private final ListEntryCollector collector;

  /** The lines before the first entry, by number. They are a title if a header follows. */
  private final Map<Integer, String> titles = new LinkedHashMap<>();

  private boolean started;

  /** Where the first line with several cells had its entry. All others must agree. */
  private int column = -1;

  TextListParser(Reader text, ListEntryCollector collector) {
    this.lines = new ListLineReader(text, collector::stop);
    this.collector = collector;
  }

  void read() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      String content = withoutComment(line);
      Optional<ListEntry> alone = ListEntry.tryParse(content);
      if (alone.isPresent()) {
        start();
        collector.add(alone.get());
      } else if (!isComment(line) || (column > 0 && line.startsWith(";"))) {
        CsvRow row = split(line);
        if (!started && row.cells().stream().noneMatch(TextListParser::isMeantAsEntry)) {
          Optional<CsvListParser> table = CsvListParser.ofHeader(line, lines.number(), collector);
          if (table.isPresent()) {
            table.get().read(lines);
            return;
          }
          beforeFirstEntry(row, content);
        } else if (!row.isBlank()) {
          start();
          add(row, content);
        }
      }
    }
    titles.forEach(collector::notAnEntry);
  }

  static boolean isComment(String line) {
    String text = line.stripLeading();
    return text.isEmpty() || text.startsWith("#") || text.startsWith(";") || text.startsWith("//");
  }

  static String withoutComment(String text) {
    int comment = text.indexOf('#');
    return (comment < 0 ? text : text.substring(0, comment)).strip();
  }

  /** As in {@code 192.0.2.0,24}. A count or a port after an address rarely fits it so well. */
  static boolean hasSeparatePrefix(ListEntry entry, String next) {
    if (!(entry instanceof ListEntry.Range single) || !NUMBER.matcher(next).matches()) {
      return false;
    }
    IpRange range = single.range();
    int bits = Integer.parseInt(next.replace("/", ""));
    return range.bits() == 128
        && bits >= 8
        && bits <= (range.network().isV4() ? 24 : 64)
        && IpRange.around(range.network(), bits, bits).network().equals(range.network());
  }

  private static boolean isMeantAsEntry(String cell) {
    return ListEntry.resembles(cell) || ListEntry.tryParse(cell).isPresent();
  }

  /** Spaces also separate an entry at the start of a line from its notes. */
  private static CsvRow split(String line) {
    int comment = line.indexOf('#');
    CsvRow row =
        CsvRow.split(comment < 0 ? line : line.substring(0, comment), CsvRow.ANY_SEPARATOR)
            .or(() -> CsvRow.split(line, CsvRow.ANY_SEPARATOR))
            .or(() -> CsvRow.split(line.replace('"', ' '), CsvRow.ANY_SEPARATOR))
            .orElseThrow();
    String first = row.cell(0);
    if (!first.contains(" ") || ListEntry.tryParse(first).isPresent()) {
      return row;
    }
    var cells = new ArrayList<>(List.of(SPACES.split(first, -1)));
    cells.addAll(row.cells().subList(1, row.cells().size()));
    return isMeantAsEntry(cells.get(0)) ? new CsvRow(cells, row.separators()) : row;
  }

  private void beforeFirstEntry(CsvRow row, String content) {
    if (row.cells().size() == 1 && ListFieldNames.holdsEntries(row.cell(0))) {
      titles.clear();
    } else if (!row.isBlank()) {
      titles.put(lines.number(), content);
    }
    if (titles.size() > MAX_TITLES) {
      start();
    }
  }

  /** A lone title with several cells is an unknown header. Any other title is a bad entry. */
  private void start() {
    if (!started) {
      started = true;
      titles.forEach(
          (number, title) -> {
            if (titles.size() == 1 && split(title).cells().size() > 1) {
              collector.warning(
                  number, title, "is skipped as a header; if it is one, start it with #");
            } else {
              collector.problem(
                  number, title, ListEntry.problemWith(title) + "; start a comment with #");
            }
          });
      titles.clear();
    }
  }

  private void add(CsvRow row, String content) {
    int number = lines.number();
    List<Optional<ListEntry>> cells = row.cells().stream().map(ListEntry::tryParse).toList();
    int at = 0;
    while (at < cells.size() && cells.get(at).isEmpty() && !ListEntry.resembles(row.cell(at))) {
      at++;
    }
    if (at == cells.size() || cells.get(at).isEmpty()) {
      String cell = row.cell(at == cells.size() ? Math.max(column, 0) : at);
      collector.notAnEntry(number, cell.isEmpty() ? content : cell);
      return;
    }
    ListEntry entry = cells.get(at).orElseThrow();
    column = column < 0 ? at : column;
    if (cells.stream().flatMap(Optional::stream).anyMatch(other -> !other.equals(entry))) {
      collector.problem(
          number,
          content,
          "has several keys or addresses; put each on its own line, write a range as"
              + " 192.0.2.0/24, or add a header row that calls one column pubkey or ip");
    } else if (at != column) {
      collector.problem(number, content, "has its entry in another column than the lines above");
    } else if (hasSeparatePrefix(entry, row.cell(at + 1))) {
      collector.problem(number, content, SEPARATE_PREFIX);
    } else if (HOSTS_FILE.matcher(content).matches()) {
      collector.problem(
          number, content, "is a line of a hosts file, which lists names, not clients");
    } else {
      collector.add(entry);
    }
  }
}
