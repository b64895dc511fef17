package nostr.sluice.remote;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.function.Consumer;
import picocli.CommandLine.Command;

/** {@code sluice unban}. */
@Command(
    name = "unban",
    description = "Lifts a ban, on every replica.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class UnbanCommand extends BanTargetCommand {
  UnbanCommand(AdminFinder finder) {
    super(finder);
  }

  @Override
  JsonObject run(AdminClient api, Consumer<String> lines) throws IOException {
    JsonObject answer = api.call("DELETE", "/api/bans", parameters());
    String target = BanText.target(answer);
    lines.accept(
        answer.getBoolean("lifted")
            ? "Lifted the ban of " + target + "."
            : "There was no ban of " + target + ".");
    JsonObject remaining = answer.getJsonObject("remaining");
    if (remaining != null) {
      lines.accept("It is still part of a banned range: " + BanText.of(remaining));
    }
    return answer;
  }
}
