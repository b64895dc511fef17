package nostr.sluice.metrics;

import static java.util.Objects.requireNonNull;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.micrometer.core.instrument.Counter;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import nostr.sluice.metrics.Meters.Counters;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.headroom.Headroom;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;

/** The meters of one route. */
public final class RouteMetrics implements RuleListener {
  private enum Hit {
    ALLOWED,
    LIMITED,
    SHADOW,
    DELAYED
  }

  private final Meters meters;
  private final String route;
  private final RefusalReports refusals;
  private final Headroom headroom;
  private final SetupWarnings warnings;
  private final Map<RequestType, Counters<VerdictLabel>> decisions =
      new EnumMap<>(RequestType.class);
  private final Map<String, Counters<Hit>> ruleHits = new ConcurrentHashMap<>();
  private final Map<String, Counters<VerdictLabel>> events = new ConcurrentHashMap<>();
  private final Counters<DryRunStep> dryRun;
  private final AtomicInteger connections = new AtomicInteger();
  private final Counter toRelay;
  private final Counter toClient;
  private final Counter relayRateLimits;
  private final QueueMetrics queue;

  RouteMetrics(
      Meters shared,
      String route,
      RefusalReports refusals,
      Headroom headroom,
      SetupWarnings warnings) {
    this.meters = shared.with("route", route);
    this.route = route;
    this.refusals = refusals;
    this.headroom = headroom;
    this.warnings = warnings;
    for (RequestType type : EnumSet.complementOf(EnumSet.of(RequestType.DOWNLOAD))) {
      decisions.put(
          type,
          verdicts(
              "sluice.decisions",
              "Verdicts on messages, handshakes and HTTP requests",
              "type",
              word(type)));
    }
    meters.gauge("sluice.connections", "Open WebSocket connections", connections::get);
    dryRun =
        meters.counters(
            "sluice.shadow.refusals",
            "What caps and plugins would have refused or cut down in a dry run",
            "by",
            DryRunStep.class);
    toRelay = bytes("to_relay");
    toClient = bytes("to_client");
    relayRateLimits =
        meters.counter("sluice.relay.rate.limits", "Rate-limit answers of the relay itself");
    queue = new QueueMetrics(meters);
    refusals.digest().watch(route, queue.users());
  }

  public QueueMetrics queue() {
    return queue;
  }

  /** Registers the rules' counters before their first hit. */
  public void declare(List<Rule> rules) {
    rules.forEach(this::hits);
  }

  /** A malformed message counts under the verb that it seems to have. */
  public void record(AdmissionRequest request, Verdict verdict) {
    ClientMessage message = request.message();
    RequestType type = message == null ? request.type() : RequestType.of(message.verb());
    VerdictLabel outcome = VerdictLabel.of(verdict);
    requireNonNull(decisions.get(type)).increment(outcome);
    ClientMessage.WithEvent event = request.event();
    if (event != null) {
      events.computeIfAbsent(KindLabel.of(event.kind()), this::eventsOfKind).increment(outcome);
    }
    if (verdict instanceof Verdict.Allowed allowed) {
      countHits(allowed.rules(), Hit.ALLOWED);
    } else if (verdict instanceof Verdict.Limited limited) {
      countHits(limited.rules(), Hit.LIMITED);
    }
    refusals.record(route, request, verdict);
  }

  @Override
  public void onShadowCount(Rule rule, AdmissionRequest request, Verdict verdict) {
    hits(rule).increment(verdict instanceof Verdict.Limited ? Hit.SHADOW : Hit.ALLOWED);
    if (verdict instanceof Verdict.Limited limited) {
      refusals.recordSubject(route, limited, request.client(), true);
    }
  }

  @Override
  public void onDelay(Rule rule) {
    hits(rule).increment(Hit.DELAYED);
  }

  @Override
  public void onDryRunRefusal(DryRunStep step) {
    dryRun.increment(step);
  }

  @Override
  public Headroom headroom() {
    return headroom;
  }

  public void opened() {
    connections.incrementAndGet();
  }

  public void closed() {
    connections.decrementAndGet();
  }

  public void toRelay(int bytes) {
    toRelay.increment(bytes);
  }

  public void toClient(int bytes) {
    toClient.increment(bytes);
  }

  public void relayRateLimited() {
    relayRateLimits.increment();
  }

  public void relayFailed(String cause) {
    refusals.digest().relayFailed(route, cause);
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  public TrafficTotals totals() {
    return new TrafficTotals(
        sum(VerdictLabel.ALLOWED),
        sum(VerdictLabel.LIMITED),
        sum(VerdictLabel.INVALID) + sum(VerdictLabel.BLOCKED) + sum(VerdictLabel.UNAVAILABLE),
        connections.get());
  }

  /** The rule's hits since the start, by outcome. */
  public Map<String, Long> hitsOf(Rule rule) {
    return hits(rule).counts();
  }

  /** What each step would have refused since the start, if this were no dry run. */
  public Map<String, Long> dryRunRefusals() {
    return dryRun.counts();
  }

  private long sum(VerdictLabel outcome) {
    return decisions.values().stream().mapToLong(counters -> counters.count(outcome)).sum();
  }

  private void countHits(List<Rule> rules, Hit hit) {
    for (int i = 0; i < rules.size(); i++) {
      hits(rules.get(i)).increment(hit);
    }
  }

  private Counters<Hit> hits(Rule rule) {
    Counters<Hit> hits = ruleHits.get(rule.name());
    return hits != null ? hits : ruleHits.computeIfAbsent(rule.name(), this::hitsOfRule);
  }

  private Counters<Hit> hitsOfRule(String rule) {
    return meters
        .with("rule", rule)
        .counters("sluice.rule.hits", "What each rule admitted or refused", "outcome", Hit.class);
  }

  private Counters<VerdictLabel> eventsOfKind(String kind) {
    return verdicts("sluice.events", "Verdicts on events", "kind", kind);
  }

  private Counters<VerdictLabel> verdicts(String name, String help, String label, String value) {
    return meters.with(label, value).counters(name, help, "outcome", VerdictLabel.class);
  }

  private Counter bytes(String direction) {
    return meters.with("direction", direction).counter("sluice.bytes", "WebSocket bytes passed on");
  }
}
