package nostr.sluice.replay;

import java.io.IOException;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.policy.cap.MessageBytesCap;
import nostr.sluice.replay.input.Export;
import nostr.sluice.replay.input.ExportReader;
import nostr.sluice.replay.input.ExportSummary;
import nostr.sluice.replay.judge.RouteReplay;
import nostr.sluice.replay.report.ReplayReport;
import nostr.sluice.replay.report.TextReport;

/**
 * Runs one route's policy over an export. It opens no socket, and starts no plugin.
 *
 * @param listed how many authors, subjects and samples the report has for each check
 */
public record Replay(Config config, Route route, int listed, RouteReplay.Memory memory) {
  /**
   * Fails if the export has no genuine event, since a report of zeros would look like good news.
   */
  public ReplayReport run(Export export, ExportReader reader) throws IOException {
    SavedGroups.restore(config);
    var replay = new RouteReplay(config, route, listed, memory);
    ExportSummary input = reader.read(export, maxLineChars(), replay::judge);
    if (input.events() == 0) {
      throw new IOException(whyNoEvents(export, input));
    }
    return new ReplayReport(input, replay.finish());
  }

  /** A live Sluice would not read a longer message either. */
  private int maxLineChars() {
    return route
        .policy()
        .caps()
        .findAll(MessageBytesCap.class)
        .mapToInt(MessageBytesCap::max)
        .reduce(MessageBytesCap.DEFAULT.max(), Math::max);
  }

  private static String whyNoEvents(Export export, ExportSummary input) {
    var message = new StringBuilder(export.name() + " has no usable event");
    Stream.concat(
            Stream.ofNullable(input.damage()), input.badLines().stream().map(TextReport::describe))
        .forEach(cause -> message.append("\n  ").append(cause));
    if (input.badLines().stream().anyMatch(ExportSummary.BadLineCause::suggestsAnotherFormat)) {
      message.append("\nEach line must hold one event. For a JSON array, try");
      message.append(" `jq -c '.[]' FILE | sluice replay -`.");
    }
    return message.toString();
  }
}
