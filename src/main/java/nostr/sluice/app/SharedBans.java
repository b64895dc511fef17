package nostr.sluice.app;

import static java.time.Duration.ofDays;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.policy.ban.AllowList;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.ban.BanScope;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.state.StateFolder;
import org.jspecify.annotations.Nullable;

/** The bans and allow lists of a running Sluice, with their file and their meters. */
final class SharedBans implements AutoCloseable {
  /** A ban that lasts forever is posted again, long before its message expires in Redis. */
  static final Duration RENEWAL = ofDays(30);

  private final BanLists lists;
  private final @Nullable BanFile file;

  SharedBans(
      Supplier<Config> config,
      ReplicaBroadcast broadcast,
      @Nullable StateFolder state,
      Metrics metrics,
      Runnable onAllowListChange) {
    InstantSource clock = InstantSource.system();
    Consumer<Ban> onMade = metrics.bans(this::bannedAddresses)::made;
    var bans = new BanRegistry(() -> config.get().policy().bans(), broadcast, clock, onMade);
    var allowList = new AllowList(broadcast, clock, onAllowListChange);
    file = state == null ? null : new BanFile(state, broadcast);
    lists = new BanLists(bans, allowList, file == null ? Future::succeededFuture : file::flush);
  }

  BanLists lists() {
    return lists;
  }

  /** Gives the routes of a new config the keys that their managers have allowed. */
  void prepare(Config config) {
    for (Route route : config.routes()) {
      if (route.managers() != null) {
        route
            .managers()
            .allowedKeys()
            .takeFrom(
                key ->
                    lists.allowList().contains(new BanScope(new BanTarget.Key(key), route.name())));
      }
    }
  }

  Optional<String> warning() {
    return Optional.ofNullable(file).flatMap(BanFile::failure);
  }

  @Override
  public void close() {
    if (file != null) {
      file.close();
    }
  }

  private long bannedAddresses() {
    return lists.inForce().all().filter(ban -> ban.target() instanceof BanTarget.Addresses).count();
  }
}
