package nostr.sluice.proxy.info;

import static nostr.sluice.config.bind.ValueParsers.word;
import static nostr.sluice.policy.access.Permission.Right.READ;
import static nostr.sluice.policy.access.Permission.Right.WRITE;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import nostr.sluice.config.Route;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.access.AccessControl;
import nostr.sluice.policy.access.Permission;
import nostr.sluice.policy.cap.SubscriptionsCap;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import org.jspecify.annotations.Nullable;

/** Adds what a route enforces to its relay's NIP-11 document, and leaves the rest as it is. */
public final class RelayInfoAmender {
  /** An entry of {@code rate_limits}. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  record RateLimit(
      String name,
      List<String> types,
      List<String> per,
      @Nullable String share,
      String unit,
      long count,
      long periodMs,
      long burst,
      String action,
      List<String> only,
      List<String> except,
      List<Object> kinds,
      @Nullable Long minAgeMs,
      @Nullable Long maxAgeMs) {}

  /** An entry of {@code access_control.permissions}. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  record RestrictedAction(String action, List<Object> kinds) {}

  private RelayInfoAmender() {}

  public static void amend(RelayInfo info, Route route) {
    Policy policy = route.policy();
    Client stranger = Client.stranger();
    info.limitAtMost("max_message_length", policy.maxBytesRead(stranger));
    if (!policy.isDryRun()) {
      policy
          .caps()
          .find(SubscriptionsCap.class, stranger)
          .orElse(SubscriptionsCap.DEFAULT)
          .advertise(info);
      policy.caps().all().forEach(cap -> cap.advertise(info));
    }
    if (route.auth().challenger() == Route.Challenger.PROXY) {
      info.addNip(42);
    }
    if (route.managers() != null) {
      info.addNip(86);
    }
    for (Rule rule : policy.rules().all()) {
      if (rule.action() != RuleAction.SHADOW) {
        info.array("rate_limits").addPOJO(rateLimit(rule));
      }
    }
    if (!policy.access().permissions().isEmpty()) {
      addAccessControl(info, policy.access());
    }
  }

  private static RateLimit rateLimit(Rule rule) {
    return new RateLimit(
        rule.name(),
        rule.types().stream().sorted().map(type -> word(type)).toList(),
        rule.per().stream().map(CounterKey::name).toList(),
        rule.share() == null ? null : rule.share().name(),
        rule.cost().unit(),
        rule.limit().rate().count(),
        rule.limit().rate().period().toMillis(),
        rule.limit().burst(),
        word(rule.action()),
        rule.selector().only().stream().map(Group::name).toList(),
        rule.selector().except().stream().map(Group::name).toList(),
        kinds(rule.kinds()),
        rule.age().min().map(Duration::toMillis).orElse(null),
        rule.age().max().map(Duration::toMillis).orElse(null));
  }

  private static void addAccessControl(RelayInfo info, AccessControl access) {
    ObjectNode control = info.object("access_control");
    boolean required =
        access.needsKeyTo(READ) || control.path("authentication").asText().equals("required");
    control.put("authentication", required ? "required" : "optional");
    for (Permission permission : access.permissions()) {
      info.array("access_control/permissions")
          .addPOJO(new RestrictedAction(word(permission.right()), kinds(permission.kinds())));
      if (permission.right() == WRITE) {
        info.limitation().put("restricted_writes", true);
      }
    }
    if (access.needsKeyTo(READ) && access.needsKeyTo(WRITE)) {
      info.limitation().put("auth_required", true);
    }
    access.description().ifPresent(text -> control.put("description", text));
    access.infoUrl().ifPresent(url -> control.put("info_url", url));
  }

  /** A range is a pair that includes both its ends. An empty list stands for all kinds. */
  private static List<Object> kinds(KindSet kinds) {
    return kinds.equals(KindSet.ALL)
        ? List.of()
        : kinds.ranges().stream()
            .<Object>map(run -> run.from() == run.to() ? run.from() : List.of(run.from(), run.to()))
            .toList();
  }
}
