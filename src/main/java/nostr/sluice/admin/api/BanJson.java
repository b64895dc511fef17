package nostr.sluice.admin.api;

import java.time.Instant;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanOrigin;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;

/**
 * A ban, as the API shows it. One of the first four fields says what is banned.
 *
 * @param route null for every route
 * @param by who made it, or which rule; null if an older release did
 */
record BanJson(
    @Nullable String ip,
    @Nullable String pubkey,
    @Nullable String phrase,
    @Nullable Integer kind,
    @Nullable String route,
    Instant until,
    boolean forever,
    int level,
    boolean automatic,
    Instant made,
    @Nullable String by,
    @Nullable String reason) {
  static BanJson of(Ban ban) {
    BanTarget target = ban.target();
    BanOrigin origin = ban.origin();
    return new BanJson(
        target instanceof BanTarget.Addresses ? target.value() : null,
        target instanceof BanTarget.Key ? target.value() : null,
        target instanceof BanTarget.Phrase ? target.value() : null,
        target instanceof BanTarget.Kind kind ? kind.number() : null,
        ban.scope().route(),
        ban.until(),
        ban.isForever(),
        ban.level(),
        ban.automatic(),
        ban.madeAt(),
        origin.by().isEmpty() ? null : origin.by(),
        origin.reason().isEmpty() ? null : origin.reason());
  }
}
