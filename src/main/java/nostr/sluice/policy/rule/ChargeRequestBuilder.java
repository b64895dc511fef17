package nostr.sluice.policy.rule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.Marker;
import nostr.sluice.limit.Payer;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.EventBodyKey;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.request.AdmissionRequest;
import org.jspecify.annotations.Nullable;

/**
 * Works out which counters one request is charged to, and how much.
 *
 * <p>Anyone can replay a victim's real events. So an author has a second counter, for events that
 * are old or were admitted before, and replays never block the author's new events.
 */
public record ChargeRequestBuilder(
    String route, AdmissionRequest request, Instant now, FingerprintSecret secret) {
  private static final long FRESH_SECONDS = Duration.ofMinutes(10).toSeconds();

  /** The bounds on how long an event that was counted once is remembered. */
  private static final Duration MIN_MEMORY = ofHours(1);

  private static final Duration MAX_MEMORY = ofDays(1);

  /** An event must be verified if any of the rules {@linkplain Rule#countsOnce counts once}. */
  public RuleCharges build(List<Rule> rules) {
    var charges = new ArrayList<Charge>(rules.size());
    var sources = new ArrayList<RuleCharges.Source>(rules.size());
    Marker replayMarker = null;
    Marker once = onceMarker(rules);
    for (Rule rule : rules) {
      Payer payer = rule.freeRepeats() > 0 ? new Payer(payerId(), rule.freeRepeats()) : null;
      for (List<String> values : combinations(rule)) {
        String counter = CounterName.of(route, rule, values, secret);
        charges.add(charge(rule, counter, rule.countsOnce() ? once : null, payer));
        sources.add(new RuleCharges.Source(rule, values));
      }
      if (rule.isPerAuthor() && !rule.countsOnce()) {
        replayMarker = replayMarker(rule, event());
      }
    }
    return new RuleCharges(new ChargeRequest(charges, replayMarker), sources);
  }

  /** The values of the rule's keys, for each of its counters that the request is charged to. */
  private List<List<String>> combinations(Rule rule) {
    if (rule.per().size() == 1 && rule.subject() instanceof SingleValueKey key) {
      return List.of(key.valuesOf(request, route, secret));
    }
    List<List<String>> combinations = List.of(List.of());
    for (CounterKey key : rule.per()) {
      List<String> values = key.valuesOf(request, route, secret);
      if (combinations.size() * values.size() > EventBodyKey.MAX_COUNTERS) {
        values = List.of(EventBodyKey.TOO_MANY);
      }
      var longer = new ArrayList<List<String>>(combinations.size() * values.size());
      for (List<String> start : combinations) {
        for (String value : values) {
          longer.add(with(start, value));
        }
      }
      combinations = longer;
    }
    return combinations;
  }

  private static List<String> with(List<String> start, String value) {
    if (start.isEmpty()) {
      return List.of(value);
    }
    var longer = new ArrayList<String>(start.size() + 1);
    longer.addAll(start);
    longer.add(value);
    return longer;
  }

  private Charge charge(Rule rule, String counter, @Nullable Marker once, @Nullable Payer payer) {
    String key = counter;
    String replayKey = null;
    long cost = Math.min(rule.costOf(request), rule.limit().burst());
    boolean passedOn = rule.chargesOnlyVerified() && !request.client().hasKey(event().pubkey());
    if (passedOn && rule.isPerAuthor()) {
      replayKey = counter.concat(CounterName.REPLAYS);
      key = isFresh(event()) ? counter : replayKey;
    }
    if (passedOn && rule.cost() == RuleCost.BYTES) {
      cost = Math.min(cost, signedBytes(event()));
    }
    SingleValueKey share = rule.share();
    String shareKey =
        share == null
            ? null
            : CounterName.ofShare(counter, share, share.valueOrAddressOf(request, route), secret);
    return new Charge(rule.limit(), key, replayKey, shareKey, once, payer, cost, rule.onFailure());
  }

  /** Null if no rule counts once. It lasts until the slowest of them has earned its burst again. */
  private @Nullable Marker onceMarker(List<Rule> rules) {
    Rule last = null;
    long millis = MIN_MEMORY.toMillis();
    for (Rule rule : rules) {
      if (rule.countsOnce()) {
        last = rule;
        millis =
            Math.max(millis, (long) (rule.limit().burst() * rule.limit().rate().intervalMillis()));
      }
    }
    return last == null
        ? null
        : marker(
            last,
            CounterName.ofCountedEvent(route, event().id()),
            ofMillis(Math.min(millis, MAX_MEMORY.toMillis())));
  }

  /** The key's last 52 bits: too many to mine, and untouched by vanity prefixes. */
  private long payerId() {
    return HexFormat.fromHexDigitsToLong(event().pubkey(), 51, 64);
  }

  private ClientMessage.WithEvent event() {
    return requireNonNull(request.event());
  }

  /** Whoever passes an event on can pad it, and its author must not be charged for that. */
  private static long signedBytes(ClientMessage.WithEvent event) {
    return event
        .unverified()
        .map(whole -> ("[\"EVENT\"," + whole.json() + "]").getBytes(UTF_8).length)
        .orElse(1);
  }

  private boolean isFresh(ClientMessage.WithEvent event) {
    return Math.abs(event.createdAt() - now.getEpochSecond()) <= FRESH_SECONDS;
  }

  /** It lasts for as long as the event could count as fresh, and at most 20 minutes. */
  private @Nullable Marker replayMarker(Rule rule, ClientMessage.WithEvent event) {
    long seconds = event.createdAt() + FRESH_SECONDS + 1 - now.getEpochSecond();
    if (seconds <= 0) {
      return null;
    }
    String key = CounterName.ofSeenEvent(route, event.pubkey(), event.id());
    return marker(rule, key, ofSeconds(Math.min(seconds, 2 * FRESH_SECONDS + 1)));
  }

  /** A shadow rule is charged apart. With the same marker, it would see each event as a replay. */
  private static Marker marker(Rule rule, String key, Duration ttl) {
    return new Marker(rule.action() == RuleAction.SHADOW ? key + ":" + rule.name() : key, ttl);
  }
}
