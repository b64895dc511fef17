package nostr.sluice.replay.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import com.google.errorprone.annotations.FormatMethod;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import nostr.sluice.limit.Durations;
import nostr.sluice.replay.input.ExportSummary;
import nostr.sluice.replay.report.RouteResult.NotJudged;
import org.jspecify.annotations.Nullable;

/** A report for a person: the totals, each check, what was not judged, and the bad lines. */
public final class TextReport {
  private final List<String> lines = new ArrayList<>();

  private TextReport() {}

  public static String of(ReplayReport report) {
    var text = new TextReport();
    text.addTotals(report.input(), report.route());
    report.route().judged().forEach(text::addCheck);
    text.addNotJudged(report.route().notJudged());
    text.addBadLines(report.input().badLines());
    return String.join("\n", text.lines);
  }

  /** Such as "3 lines (4, 7, 9): the signature is wrong". */
  public static String describe(ExportSummary.BadLineCause bad) {
    String numbers = bad.firstLines().stream().map(String::valueOf).collect(joining(", "));
    String more = bad.count() > bad.firstLines().size() ? ", …" : "";
    return bad.count() == 1
        ? "line " + numbers + ": " + bad.cause()
        : format("%,d lines (%s%s): %s", bad.count(), numbers, more, bad.cause());
  }

  private void addTotals(ExportSummary input, RouteResult route) {
    long badLines = input.badLines().stream().mapToLong(ExportSummary.BadLineCause::count).sum();
    add("Route       %s", route.name());
    add("Events      %,d, from %s to %s", input.events(), input.first(), input.last());
    add("Left out    duplicates: %,d, bad lines: %,d", input.duplicates(), badLines);
    add(
        "Signatures  %s",
        input.signaturesChecked() ? "checked" : "not checked, only the ids; --verify checks them");
    add(
        "Admitted    %,d%s",
        route.admitted(),
        route.delayed() == 0 ? "" : format(", %,d of them after a delay", route.delayed()));
    add("Refused     %,d%s", route.refused(), percent(route.refused(), input.events()));
    if (input.damage() != null) {
      add("Warning     Only a part was read: %s.", input.damage());
    }
    route.warnings().forEach(warning -> add("Warning     %s", warning));
  }

  private void addCheck(CheckResult check) {
    CheckLabel label = check.label();
    lines.add("");
    add("%s %s: %s", label.type(), label.name(), outcome(check));
    if (!label.description().isEmpty()) {
      add("  %s", label.description());
    }
    label.caveats().forEach(caveat -> add("  Note: %s", caveat));
    if (check.refused() > 0 && !(check.authors().isEmpty() && check.subjects().isEmpty())) {
      add("  Refused most%s:", check.exact() ? "" : " (at least this often)");
    }
    for (List<CheckResult.Count> counts : List.of(check.subjects(), check.authors())) {
      counts.forEach(count -> add("  %,9d  %s %s", count.refused(), count.type(), count.subject()));
    }
    if (!check.samples().isEmpty()) {
      add("  Samples:");
    }
    for (CheckResult.Sample sample : check.samples()) {
      add(
          "    line %d, %s, kind %d, by %s",
          sample.line(), sample.createdAt(), sample.kind(), sample.author());
      add("      \"%s\"", sample.content());
    }
  }

  private static String outcome(CheckResult check) {
    String outcome =
        format(
            check.label().shadow() ? "only counts; would refuse %,d" : "refuses %,d",
            check.refused());
    Long counted = check.counted();
    if (counted != null) {
      outcome += format(" of %,d%s", counted, percent(check.refused(), counted));
    }
    String longest = Durations.format(Duration.ofMillis(check.longestDelayMillis()));
    return check.delayed() == 0
        ? outcome
        : outcome + format(", and delays %,d by up to %s", check.delayed(), longest);
  }

  private void addNotJudged(List<NotJudged> all) {
    all.stream()
        .collect(groupingBy(NotJudged::reason, LinkedHashMap::new, toList()))
        .forEach(
            (reason, checks) -> {
              lines.add("");
              add("Not judged, since %s:", reason);
              checks.forEach(check -> add("  %s %s", check.type(), check.name()));
            });
  }

  private void addBadLines(List<ExportSummary.BadLineCause> causes) {
    if (!causes.isEmpty()) {
      lines.add("");
      add("Bad lines:");
      causes.forEach(bad -> add("  %s", describe(bad)));
    }
  }

  /** Empty for none. It never rounds a few down to 0. */
  private static String percent(long part, long whole) {
    double percent = 100.0 * part / whole;
    return part == 0 ? "" : percent < 0.01 ? " (under 0.01%)" : format(" (%.2f%%)", percent);
  }

  @FormatMethod
  private void add(String form, @Nullable Object... values) {
    lines.add(format(form, values));
  }

  @FormatMethod
  private static String format(String form, @Nullable Object... values) {
    return String.format(Locale.ROOT, form, values);
  }
}
