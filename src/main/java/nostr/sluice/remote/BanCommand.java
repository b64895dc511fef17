package nostr.sluice.remote;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice ban}. */
@Command(
    name = "ban",
    description = "Bans an address, a range, a key, a phrase or a kind, on every replica.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class BanCommand extends BanTargetCommand {
  @Option(
      names = {"--duration", "--for"},
      order = 3,
      paramLabel = "TIME",
      description = "Such as 10min, 30days or forever. Default: 1day.")
  private String duration = "1day";

  BanCommand(AdminFinder finder) {
    super(finder);
  }

  @Override
  JsonObject run(AdminClient api, Consumer<String> lines) throws IOException {
    Map<String, String> parameters = parameters();
    parameters.put("duration", duration);
    JsonObject ban = api.call("POST", "/api/bans", parameters);
    lines.accept("Banned " + BanText.target(ban) + " " + BanText.end(ban) + ".");
    if (!api.call("GET", "/api/bans", Map.of("limit", 1)).getBoolean("lasting", true)) {
      spec.commandLine()
          .getErr()
          .println("warning: a restart ends this ban; set state_dir to keep it");
    }
    return ban;
  }
}
