package nostr.sluice.config.list;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A line split into cells, with quotes as in RFC 4180.
 *
 * @param separators those that were found, in their order
 */
record CsvRow(List<String> cells, String separators) {
  static final String ANY_SEPARATOR = ",;\t|";

  /** Empty if a quote is not closed. A quote that is not around a whole cell is plain text. */
  static Optional<CsvRow> split(String line, String separators) {
    var cells = new ArrayList<String>();
    var found = new StringBuilder();
    for (int from = 0; from <= line.length(); ) {
      int end = next(line, from, separators);
      String cell = line.substring(from, end).strip();
      if (cell.startsWith("\"")) {
        int open = line.indexOf('"', from);
        int close = closingQuote(line, open);
        if (close < 0) {
          return Optional.empty();
        }
        int after = next(line, close, separators);
        if (line.substring(close + 1, after).isBlank()) {
          cell = line.substring(open + 1, close).strip();
          end = after;
        } else if (line.lastIndexOf('\n', close) > open) {
          // A stray quote would hide the rows up to the next one.
          return Optional.empty();
        }
      }
      cells.add(cell);
      found.append(line, end, Math.min(end + 1, line.length()));
      from = end + 1;
    }
    return Optional.of(new CsvRow(cells, found.toString()));
  }

  boolean isBlank() {
    return cells.stream().allMatch(String::isEmpty);
  }

  /** Empty past the end of the row. */
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  private static int next(String line, int from, String separators) {
    int at = from;
    while (at < line.length() && separators.indexOf(line.charAt(at)) < 0) {
      at++;
    }
    return at;
  }

  private static int closingQuote(String line, int open) {
    int at = line.indexOf('"', open + 1);
    while (at >= 0 && line.startsWith("\"\"", at)) {
      at = line.indexOf('"', at + 2);
    }
    return at;
  }
}
