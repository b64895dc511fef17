package nostr.sluice.admin.api;

import static nostr.sluice.config.bind.ValueParsers.word;

import java.util.List;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.limit.Balance;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.budget.BudgetService.Budget;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;

/** The budgets that an address or a key has on one route. */
record RouteBudgets(Policy policy, List<Budget> budgets) {
  record RouteBudgetsJson(String name, boolean blocked, List<BudgetJson> rules) {}

  record BudgetJson(
      String name,
      String action,
      String words,
      @Nullable Integer kind,
      long burst,
      @Nullable Long left,
      @Nullable Long retryInSeconds) {}

  RouteBudgetsJson toJson(LookupSubject owner) {
    boolean blocked = !owner.groupsAmong(policy.access().blocked()).isEmpty();
    return new RouteBudgetsJson(
        policy.route(), blocked, budgets.stream().map(RouteBudgets::budget).toList());
  }

  private static BudgetJson budget(Budget budget) {
    Rule rule = budget.rule();
    return new BudgetJson(
        rule.name(),
        word(rule.action()),
        PolicyDescription.of(rule),
        budget.kind().orElse(null),
        rule.limit().burst(),
        budget.balance().map(Balance::left).orElse(null),
        budget.balance().map(known -> known.retryIn().plusMillis(999).toSeconds()).orElse(null));
  }
}
