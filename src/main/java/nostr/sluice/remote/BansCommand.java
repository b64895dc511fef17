package nostr.sluice.remote;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice bans}. */
@Command(
    name = "bans",
    description = "Lists the bans in force.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class BansCommand extends RemoteCommand {
  @Option(
      names = "--limit",
      order = 1,
      paramLabel = "NUMBER",
      description = "List at most this many: those that end last. Default: 1000.")
  private int limit = 1000;

  BansCommand(AdminFinder finder) {
    super(finder);
  }

  @Override
  JsonObject run(AdminClient api, Consumer<String> lines) throws IOException {
    JsonObject answer = api.call("GET", "/api/bans", Map.of("limit", limit));
    List<JsonObject> bans = ApiFields.objects(answer, "bans");
    bans.forEach(ban -> lines.accept(BanText.of(ban)));
    int total = answer.getInteger("total");
    if (total == 0) {
      lines.accept("Nothing is banned.");
    } else if (total > bans.size()) {
      lines.accept("And " + (total - bans.size()) + " more; raise --limit to see them.");
    }
    return answer;
  }
}
