package nostr.sluice.policy.headroom;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCharges;

/** Measures what the subjects of each rule in force ask of it. Any thread may use it. */
public final class Headroom {
  /** Has no rules, and so measures nothing. */
  public static final Headroom NONE = new Headroom(InstantSource.system(), 0, 0);

  private final InstantSource clock;
  private final long maxBytes;
  private final Hasher64 hasher;
  private Map<DemandKey, RuleDemand> byKey = Map.of();

  /** Never changed, only replaced. A rule from before the last reload is not in it. */
  private volatile IdentityHashMap<Rule, RuleDemand> byRule = new IdentityHashMap<>();

  public Headroom() {
    this(InstantSource.system(), HeapBudget.forHeadroom(), new SecureRandom().nextLong());
  }

  /** The seed chooses the sample of a rule that has too many subjects. No client may know it. */
  public Headroom(InstantSource clock, long maxBytes, long seed) {
    this.clock = clock;
    this.maxBytes = maxBytes;
    this.hasher = Hashing.komihash5_0(seed);
  }

  /** Keeps the figures of the rules that still count in the same way, and drops the others. */
  public synchronized void update(Map<String, List<Rule>> rulesByRoute) {
    int rules = rulesByRoute.values().stream().mapToInt(List::size).sum();
    var keys = new HashMap<DemandKey, RuleDemand>();
    var instances = new IdentityHashMap<Rule, RuleDemand>();
    for (var route : rulesByRoute.entrySet()) {
      for (Rule rule : route.getValue()) {
        var key = DemandKey.of(route.getKey(), rule);
        RuleDemand kept = byKey.get(key);
        RuleDemand demand = kept != null ? kept : new RuleDemand(rule, hasher, clock.instant());
        demand.fitInto(maxBytes / rules);
        keys.put(key, demand);
        instances.put(rule, demand);
      }
    }
    byKey = keys;
    byRule = instances;
  }

  /**
   * Adds the whole cost of a request to each of its counters, whether or not it fits.
   *
   * @param verified false if the request has an event whose signature was not checked
   */
  public void add(RuleCharges charges, AdmissionRequest request, boolean verified, Instant time) {
    for (int i = 0; i < charges.sources().size(); i++) {
      RuleCharges.Source source = charges.sources().get(i);
      RuleDemand demand = byRule.get(source.rule());
      if (demand != null) {
        demand.add(
            source.values(),
            charges.request().charges().get(i),
            request,
            verified,
            time.toEpochMilli());
      }
    }
  }

  /** Adds a cost that became known after the request was admitted. */
  public void addCost(RuleCharges charges, long cost, Instant time) {
    for (RuleCharges.Source source : charges.sources()) {
      RuleDemand demand = byRule.get(source.rule());
      if (demand != null) {
        demand.addCost(source.values(), cost, time.toEpochMilli());
      }
    }
  }

  /**
   * Empty if the rule has had no subject. It takes milliseconds, so it is not for an event loop.
   */
  public Optional<HeadroomReport> report(Rule rule) {
    return Optional.ofNullable(byRule.get(rule))
        .map(demand -> demand.peaks(clock.instant()))
        .filter(peaks -> peaks.ascending().length > 0)
        .map(peaks -> HeadroomReport.of(rule, peaks));
  }
}
