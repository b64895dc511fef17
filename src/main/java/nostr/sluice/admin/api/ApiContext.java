package nostr.sluice.admin.api;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.refusals.ActivitySearch;

/** The parts of the running Sluice that the admin port reads and changes. */
public record ApiContext(
    Supplier<Config> config,
    Metrics metrics,
    BanLists bans,
    ActivitySearch activity,
    BudgetService budgets,
    BooleanSupplier redisIsUp,
    Supplier<List<String>> partialRedisOutages,
    Supplier<Optional<String>> notReadyReason,
    Supplier<List<String>> configWarnings,
    Supplier<Future<ReloadResult>> reload) {}
