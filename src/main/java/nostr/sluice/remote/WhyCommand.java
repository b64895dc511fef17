package nostr.sluice.remote;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice why}. */
@Command(
    name = "why",
    description = "Says why a key or an address is refused, and what would mend it.",
    sortOptions = false,
    abbreviateSynopsis = true)
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class WhyCommand extends RemoteCommand {
  @Parameters(paramLabel = "WHO", description = "An npub, a hex key or an address.")
  private String who;

  @Option(names = "--fix", order = 1, description = "Also lift that ban, or reset those budgets.")
  private boolean fix;

  WhyCommand(AdminFinder finder) {
    super(finder);
  }

  @Override
  JsonObject run(AdminClient api, Consumer<String> lines) throws IOException {
    JsonObject lookUp = lookUp(api);
    new LookupText(lookUp, lines).print();
    JsonObject request = remedyRequest(lookUp);
    if (request != null && fix) {
      api.call("DELETE", request.getString("path"), request.getJsonObject("parameters").getMap());
      boolean more = remedyRequest(lookUp(api)) != null;
      lines.accept(
          more ? "Done, but something else still stops it. Run this command again." : "Done.");
    } else if (request != null) {
      lines.accept("To do that, run this command again with --fix.");
    }
    return lookUp;
  }

  private JsonObject lookUp(AdminClient api) throws IOException {
    return api.call(
        "GET", "/api/budget", Map.ofEntries(addressOrKey(who), Map.entry("partial", "true")));
  }

  private static @Nullable JsonObject remedyRequest(JsonObject lookUp) {
    JsonObject remedy = lookUp.getJsonObject("remedy");
    return remedy == null ? null : remedy.getJsonObject("delete");
  }
}
