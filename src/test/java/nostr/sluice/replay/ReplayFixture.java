package nostr.sluice.replay;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.Config;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.replay.input.ExportReader;
import nostr.sluice.replay.input.Progress;
import nostr.sluice.replay.judge.RouteReplay;
import nostr.sluice.replay.report.CheckResult;
import nostr.sluice.replay.report.RouteResult;
import org.junit.jupiter.api.io.TempDir;

/** Replays the export under a config that goes through the real loader. */
abstract class ReplayFixture extends ExportFixture {
  @TempDir Path folder;
  RouteReplay.Memory memory = RouteReplay.Memory.SHARE_OF_HEAP;

  /** The config's settings besides {@code routes}. */
  String settings = "";

  /** Each argument is a setting of the one route. */
  RouteResult replay(String... route) throws IOException, ConfigException {
    return replayUnder(
        "routes: [{ upstream: 'ws://127.0.0.1:7777', %s }]\n%s"
            .formatted(String.join(", ", route), settings));
  }

  RouteResult replayUnder(String yaml) throws IOException, ConfigException {
    Path file = Files.writeString(folder.resolve("replayed.yaml"), yaml);
    Config config = new ConfigLoader(file, Map.of(), Map.of()).load();
    return new Replay(config, config.routes().get(0), 3, memory)
        .run(exportOf(bytes()), new ExportReader(folder, 1 << 20, Long.MAX_VALUE, Progress.NONE))
        .route();
  }

  static String limits(String... rules) {
    return "limits: [{ " + String.join(" }, { ", rules) + " }]";
  }

  static CheckResult check(RouteResult result, String name) {
    return result.judged().stream()
        .filter(check -> check.label().name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** Such as "rule notes: 3", for each check that was judged. */
  static List<String> refusals(RouteResult result) {
    return result.judged().stream()
        .map(check -> check.label().type() + " " + check.label().name() + ": " + check.refused())
        .toList();
  }

  static List<String> notJudged(RouteResult result) {
    return result.notJudged().stream()
        .map(check -> check.type() + " " + check.name() + ": " + check.reason())
        .toList();
  }
}
