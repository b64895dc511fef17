package nostr.sluice.admin.api;

import io.vertx.ext.web.handler.HttpException;
import java.util.List;

/**
 * The outcome of a reload of the config.
 *
 * @param messages the warnings if it was {@code applied}, else the problems
 */
public record ReloadResult(boolean applied, List<String> messages) {
  record ReloadJson(boolean reloaded, List<String> warnings) {}

  ReloadJson toJson() {
    if (!applied) {
      throw new HttpException(
          422,
          "kept the old config, since the new one has problems:\n" + String.join("\n", messages));
    }
    return new ReloadJson(true, messages);
  }
}
