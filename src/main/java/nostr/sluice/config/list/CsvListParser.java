package nostr.sluice.config.list;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The rows under a header that names the column of the keys or addresses. */
final class CsvListParser {
  private final CsvRow header;
  private final String separator;
  private final List<Integer> columns;
  private final ListEntryCollector collector;

  private CsvListParser(CsvRow header, List<Integer> columns, ListEntryCollector collector) {
    this.header = header;
    this.separator = header.separators().substring(0, 1);
    this.columns = columns;
    this.collector = collector;
  }

  /** Empty unless the line is such a header. */
  static Optional<CsvListParser> ofHeader(String line, int number, ListEntryCollector collector) {
    CsvRow header =
        CsvRow.split(line, CsvRow.ANY_SEPARATOR)
            .filter(row -> row.cells().size() > 1)
            .flatMap(row -> CsvRow.split(line, row.separators().substring(0, 1)))
            .orElse(new CsvRow(List.of(), ""));
    List<Integer> columns =
        IntStream.range(0, header.cells().size())
            .filter(column -> ListFieldNames.holdsEntries(header.cell(column)))
            .boxed()
            .toList();
    if (columns.isEmpty() || header.separators().isEmpty()) {
      return Optional.empty();
    }
    if (header.cells().stream().anyMatch(ListFieldNames::endsRange)) {
      throw collector.stop(
          number, "a range takes two columns here; write it in one, as 192.0.2.0/24");
    }
    return Optional.of(new CsvListParser(header, columns, collector));
  }

  /** Reads to the end of the text. */
  void read(ListLineReader lines) throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!TextListParser.isComment(line) || line.startsWith(separator)) {
        int number = lines.number();
        CsvRow row = row(line, lines);
        if (!row.isBlank() && !row.equals(header)) {
          add(row, line, number);
        }
      }
    }
  }

  /** A quoted cell may go on over several lines. */
  private CsvRow row(String first, ListLineReader lines) throws IOException {
    int number = lines.number();
    var text = new StringBuilder(first);
    Optional<CsvRow> row = CsvRow.split(first, separator);
    while (row.isEmpty()) {
      String more = lines.next();
      if (more == null || text.append('\n').append(more).length() > ListLineReader.MAX_CHARS) {
        throw collector.stop(number, "a quote opens here, and is not closed at the end of a cell");
      }
      row = more.contains("\"") ? CsvRow.split(text.toString(), separator) : row;
    }
    return row.get();
  }

  private void add(CsvRow row, String line, int number) {
    var entries = new ArrayList<ListEntry>();
    String other = "";
    for (int column : columns) {
      String cell = TextListParser.withoutComment(row.cell(column));
      ListEntry entry = ListEntry.tryParse(cell).orElse(null);
      if (entry == null && ListEntry.resembles(cell)) {
        collector.notAnEntry(number, cell);
        return;
      } else if (entry == null) {
        other = other.isEmpty() ? cell : other;
      } else if (!entries.contains(entry)) {
        entries.add(entry);
      }
    }
    if (entries.size() > 1) {
      collector.problem(
          number, line, "has two different entries; rename the column that is not meant");
    } else if (entries.isEmpty() && other.isEmpty()) {
      collector.problem(number, line, "has nothing in the column " + header.cell(columns.get(0)));
    } else if (entries.isEmpty()) {
      collector.notAnEntry(number, other);
    } else if (TextListParser.hasSeparatePrefix(entries.get(0), other)) {
      collector.problem(number, line, TextListParser.SEPARATE_PREFIX);
    } else {
      collector.add(entries.get(0));
    }
  }
}
