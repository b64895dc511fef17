package nostr.sluice.policy.rule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Hex;
import nostr.sluice.policy.request.AdmissionRequest;
import org.jspecify.annotations.Nullable;

/**
 * Works out which counters one request is charged to, and how much.
 *
 * <p>Anyone can replay a victim's real events. So an author has a second counter, for events that
 * are old or were admitted before, and replays never block the author's new events.
 */
public record ChargeRequestBuilder(String route, AdmissionRequest request, Instant now) {
  private static final long FRESH_SECONDS = Duration.ofMinutes(10).toSeconds();

  /** The charges come in the order of the rules. */
  public ChargeRequest build(List<Rule> rules) {
    var charges = new ArrayList<Charge>(rules.size());
    ChargeRequest.ReplayMarker marker = null;
    for (Rule rule : rules) {
      String counter = CounterName.of(route, rule, key -> key.valueOf(request, route));
      String replayCounter = null;
      long cost = Math.min(rule.cost().of(request), rule.limit().burst());
      if (rule.isPerAuthor()) {
        ClientMessage.WithEvent event = requireNonNull(request.event());
        marker = replayMarker(rule, event);
        if (!request.client().hasKey(event.pubkey())) {
          replayCounter = counter + CounterName.REPLAYS;
          counter = isFresh(event) ? counter : replayCounter;
          cost = rule.cost() == RuleCost.BYTES ? Math.min(cost, signedBytes(event)) : cost;
        }
      }
      charges.add(new Charge(rule.limit(), counter, replayCounter, cost, rule.onFailure()));
    }
    return new ChargeRequest(charges, marker);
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
  private ChargeRequest.@Nullable ReplayMarker replayMarker(
      Rule rule, ClientMessage.WithEvent event) {
    long seconds = event.createdAt() + FRESH_SECONDS + 1 - now.getEpochSecond();
    if (seconds <= 0) {
      return null;
    }
    String key =
        route + ":seen:{" + Hex.first128Bits(event.pubkey()) + "}:" + Hex.first128Bits(event.id());
    // A shadow rule is charged apart. With the same marker, it would see each event as a replay.
    return new ChargeRequest.ReplayMarker(
        rule.action() == RuleAction.SHADOW ? key + ":" + rule.name() : key,
        Duration.ofSeconds(Math.min(seconds, 2 * FRESH_SECONDS + 1)));
  }
}
