package nostr.sluice.policy.ban;

import io.vertx.core.Future;
import java.util.function.Supplier;

/**
 * What an operator or a manager may change while Sluice runs.
 *
 * @param save succeeds on the caller's event loop once all changes so far are on disk, or at once
 *     without {@code state_dir}
 */
public record BanLists(BanRegistry bans, AllowList allowList, Supplier<Future<Void>> save) {
  public static final String FULL =
      "there is no room for more entries; move some into a group in the config, or raise -Xmx";

  public BansInForce inForce() {
    return bans.inForce();
  }
}
