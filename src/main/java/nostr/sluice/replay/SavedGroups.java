package nostr.sluice.replay;

import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.nio.file.Path;
import nostr.sluice.config.Config;
import nostr.sluice.refresh.GroupRefreshes;
import nostr.sluice.state.StateFolder;

/**
 * Gives the {@code url} and {@code follows} groups the members that a running Sluice has saved. It
 * fetches nothing and changes no file, so that Sluice may go on running.
 */
final class SavedGroups {
  private SavedGroups() {}

  static void restore(Config config) {
    Path folder = config.stateDir();
    if (folder == null) {
      return;
    }
    var noCacheFolder = new FileSystemOptions().setClassPathResolvingEnabled(false);
    var options = new VertxOptions().setFileSystemOptions(noCacheFolder);
    try (var neverStarted =
        new GroupRefreshes(() -> config, StateFolder.readOnly(folder), options, () -> {})) {
      neverStarted.prepare(config);
    }
  }
}
