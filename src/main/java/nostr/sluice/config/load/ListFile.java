package nostr.sluice.config.load;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.list.ListReport;

/** A file of entries, with the setting that names it. */
record ListFile(Setting setting, Path path) {
  /** The files that a setting names, without those that cannot be opened. */
  static List<ListFile> namedBy(Setting files) {
    return files.items().stream()
        .flatMap(file -> file.asFile().map(path -> new ListFile(file, path)).stream())
        .toList();
  }

  /** Tells the operator how its reading went. {@code lacks} says what an empty file is without. */
  void report(ListReport report, String lacks) {
    for (ListReport.Message problem : report.problems()) {
      setting.problemAt(new SourceLocation(path.toString(), problem.line()), problem.text());
    }
    for (ListReport.Message warning : report.warnings()) {
      setting.warningAt(new SourceLocation(path.toString(), warning.line()), warning.text());
    }
    if (report.entries() == 0) {
      setting.warning(path + " is empty: " + lacks);
    }
  }

  void reportUnreadable(IOException cause) {
    setting.problem(path + " cannot be read: " + cause.getMessage());
  }
}
