package nostr.sluice.admin.api;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.budget.BudgetService;

/**
 * The running Sluice, as the API sees it.
 *
 * @param obstacle why it is not ready for clients, if it is not
 * @param warnings what is probably wrong with the config in force
 */
public record ApiContext(
    Supplier<Config> config,
    Metrics metrics,
    BanRegistry bans,
    BudgetService budgets,
    BooleanSupplier redisIsUp,
    Supplier<Optional<String>> notReadyReason,
    Supplier<List<String>> warnings,
    Supplier<Future<ReloadResult>> reload) {}
