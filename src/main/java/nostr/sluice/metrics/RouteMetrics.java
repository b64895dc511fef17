package nostr.sluice.metrics;

import static java.util.Objects.requireNonNull;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;

/**
 * The meters of one route. Most are registered at the start, since Prometheus does not see the
 * first increase of a new series.
 */
public final class RouteMetrics implements RuleListener {
  private enum Hit {
    ALLOWED,
    LIMITED,
    SHADOW,
    DELAYED
  }

  private final MeterRegistry registry;
  private final String route;
  private final LogDigest digest;
  private final MostRefused mostRefused;
  private final TrafficWarnings warnings;
  private final Map<RequestType, Map<VerdictLabel, Counter>> decisions =
      new EnumMap<>(RequestType.class);
  private final Map<String, Map<Hit, Counter>> ruleHits = new ConcurrentHashMap<>();
  private final Map<String, Map<VerdictLabel, Counter>> events = new ConcurrentHashMap<>();
  private final Map<DryRunStep, Counter> dryRun = new EnumMap<>(DryRunStep.class);
  private final AtomicInteger connections = new AtomicInteger();
  private final Counter toRelay;
  private final Counter toClient;
  private final Counter relayRateLimits;

  RouteMetrics(
      MeterRegistry registry,
      String route,
      LogDigest digest,
      MostRefused mostRefused,
      TrafficWarnings warnings) {
    this.registry = registry;
    this.route = route;
    this.digest = digest;
    this.mostRefused = mostRefused;
    this.warnings = warnings;
    for (RequestType type : EnumSet.complementOf(EnumSet.of(RequestType.DOWNLOAD))) {
      decisions.put(
          type,
          byOutcome(
              counter("sluice.decisions", "Verdicts on messages, handshakes and HTTP requests")
                  .tag("type", word(type)),
              VerdictLabel.class));
    }
    Gauge.builder("sluice.connections", connections, AtomicInteger::get)
        .description("Open WebSocket connections")
        .tag("route", route)
        .register(registry);
    for (DryRunStep step : DryRunStep.values()) {
      dryRun.put(
          step,
          counter(
                  "sluice.shadow.refusals",
                  "What caps and plugins would have refused or cut down in a dry run")
              .tag("by", word(step))
              .register(registry));
    }
    toRelay = bytes("to_relay");
    toClient = bytes("to_client");
    relayRateLimits =
        counter("sluice.relay.rate.limits", "Rate-limit answers of the relay itself")
            .register(registry);
  }

  public void declare(List<Rule> rules) {
    rules.forEach(this::hits);
  }

  /** A malformed message counts under the verb that it seems to have. */
  public void record(AdmissionRequest request, Verdict verdict) {
    ClientMessage message = request.message();
    RequestType type = message == null ? request.type() : RequestType.of(message.verb());
    count(requireNonNull(decisions.get(type)), VerdictLabel.of(verdict));
    ClientMessage.WithEvent event = request.event();
    if (event != null) {
      count(
          events.computeIfAbsent(KindLabel.of(event.kind()), this::eventsOfKind),
          VerdictLabel.of(verdict));
    }
    Client client = request.client();
    if (verdict instanceof Verdict.Allowed allowed) {
      allowed.rules().forEach(rule -> count(hits(rule), Hit.ALLOWED));
    } else if (verdict instanceof Verdict.Limited limited) {
      limited.rules().forEach(rule -> count(hits(rule), Hit.LIMITED));
      digest.refused(route, limited.slowest().name(), client);
      recordSubject(limited.slowest(), request, false);
    } else {
      digest.refused(route, word(VerdictLabel.of(verdict)), client);
    }
  }

  @Override
  public void onShadowCount(Rule rule, AdmissionRequest request, boolean over) {
    count(hits(rule), over ? Hit.SHADOW : Hit.ALLOWED);
    if (over) {
      recordSubject(rule, request, true);
    }
  }

  @Override
  public void onDelay(Rule rule) {
    count(hits(rule), Hit.DELAYED);
  }

  @Override
  public void onDryRunRefusal(DryRunStep step) {
    count(dryRun, step);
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
    digest.relayFailed(route, cause);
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
    return byLabel(hits(rule));
  }

  /** What each step would have refused since the start, if this were no dry run. */
  public Map<String, Long> dryRunRefusals() {
    return byLabel(dryRun);
  }

  private static Map<String, Long> byLabel(Map<? extends Enum<?>, Counter> counters) {
    var counts = new LinkedHashMap<String, Long>();
    counters.forEach((label, counter) -> counts.put(word(label), (long) counter.count()));
    return counts;
  }

  private long sum(VerdictLabel outcome) {
    return decisions.values().stream()
        .mapToLong(counters -> (long) requireNonNull(counters.get(outcome)).count())
        .sum();
  }

  private void recordSubject(Rule rule, AdmissionRequest request, boolean shadow) {
    CounterSubject subject = rule.subject().subjectOf(request, route);
    mostRefused.add(
        new MostRefused.Key(subject, route, rule.name(), shadow), request.client().ip());
  }

  private Map<Hit, Counter> hits(Rule rule) {
    Map<Hit, Counter> hits = ruleHits.get(rule.name());
    return hits != null ? hits : ruleHits.computeIfAbsent(rule.name(), this::hitsOfRule);
  }

  private Map<Hit, Counter> hitsOfRule(String rule) {
    return byOutcome(
        counter("sluice.rule.hits", "What each rule admitted or refused").tag("rule", rule),
        Hit.class);
  }

  private Map<VerdictLabel, Counter> eventsOfKind(String kind) {
    return byOutcome(
        counter("sluice.events", "Verdicts on events").tag("kind", kind), VerdictLabel.class);
  }

  private Counter bytes(String direction) {
    return counter("sluice.bytes", "WebSocket bytes passed on")
        .tag("direction", direction)
        .register(registry);
  }

  private Counter.Builder counter(String name, String description) {
    return Counter.builder(name).description(description).tag("route", route);
  }

  private <E extends Enum<E>> Map<E, Counter> byOutcome(
      Counter.Builder counter, Class<E> outcomes) {
    var counters = new EnumMap<E, Counter>(outcomes);
    for (E outcome : outcomes.getEnumConstants()) {
      counters.put(outcome, counter.tag("outcome", word(outcome)).register(registry));
    }
    return counters;
  }

  private static <E> void count(Map<E, Counter> counters, E outcome) {
    requireNonNull(counters.get(outcome)).increment();
  }
}
