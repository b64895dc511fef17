package nostr.sluice.policy.rule;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.CounterKey.Needs;
import nostr.sluice.policy.key.CounterKey.SpentBy;
import nostr.sluice.policy.key.CounterKeys;
import nostr.sluice.policy.key.EventBodyKey;
import nostr.sluice.policy.key.PerConnection;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import org.jspecify.annotations.Nullable;

/**
 * One rate limit of a route.
 *
 * @param share the senders among whom each counter is shared out fairly
 * @param freeRepeats how many events follow each that an author pays for; 0 unless authors are the
 *     cost
 * @param maxDelay how long a message may wait; zero unless the action is to delay
 * @param message what a refused client is told, between the prefix and the time to wait
 */
public record Rule(
    String name,
    Set<RequestType> types,
    KindSet kinds,
    AgeRange age,
    GroupSelector selector,
    List<CounterKey> per,
    @Nullable SingleValueKey share,
    Limit limit,
    RuleCost cost,
    int freeRepeats,
    RuleAction action,
    Duration maxDelay,
    OnFailure onFailure,
    String message) {
  public static final int ANY_REPEATS = Integer.MAX_VALUE;

  /** An EWMA that is charged this share of its burst at a time still reaches 97% of its rate. */
  public static final int DOWNLOAD_BATCHES_IN_A_BURST = 16;

  public Rule {
    per = CounterKeys.sorted(per);
  }

  boolean covers(RequestType type) {
    return types.contains(type) || (type.isMessage() && types.contains(RequestType.MESSAGE));
  }

  /** Whether it applies to a request of a type that it {@link #covers}. */
  boolean matches(AdmissionRequest request, Instant now) {
    ClientMessage.WithEvent event = request.event();
    return (event == null || (kinds.contains(event.kind()) && age.contains(event, now)))
        && (request.client().isAuthenticated() || !needsAuthentication())
        && selector.selects(request.client(), request.author(), event);
  }

  /** The first of its keys, which says whose counters they are. */
  public CounterKey subject() {
    return per.get(0);
  }

  public boolean needsAuthentication() {
    for (CounterKey key : per) {
      if (key.needs() == Needs.AUTHENTICATION) {
        return true;
      }
    }
    return false;
  }

  public boolean isPerAuthor() {
    return subject().spentBy() == SpentBy.AUTHOR;
  }

  /** Whether it counts by something in an event's content or tags. */
  public boolean readsEventBody() {
    return per.get(per.size() - 1) instanceof EventBodyKey;
  }

  /** Whether an event that it has counted passes when it is sent again. */
  public boolean countsOnce() {
    return cost == RuleCost.AUTHORS || readsEventBody();
  }

  public boolean chargesOnlyVerified() {
    return isPerAuthor() || countsOnce();
  }

  /** Whether a forgery must not count as a genuine event does. Anyone can backdate a forgery. */
  public boolean needsSignatureCheck() {
    return chargesOnlyVerified() || age.min().isPresent();
  }

  /** Whether its counters belong to the sender, so that a forged event may be charged to them. */
  public boolean isPerSender() {
    return (subject().spentBy() == SpentBy.CLIENT || subject().spentBy() == SpentBy.SUBNET)
        && !countsOnce();
  }

  /** Whether nobody but the client can have used up its counter. */
  public boolean isPerClient() {
    for (int i = 0; i < per.size(); i++) {
      if (per.get(i).spentBy() == SpentBy.CLIENT) {
        return true;
      }
    }
    return false;
  }

  /** Whether each of its counters belongs to one connection, and so to one replica. */
  public boolean isPerConnection() {
    return per.stream().anyMatch(PerConnection.class::isInstance);
  }

  public long costOf(AdmissionRequest request) {
    return cost.of(request);
  }

  /** Whether a request costs more than the rule's burst, so that no wait would help. */
  public boolean canNeverAdmit(AdmissionRequest request) {
    return cost.of(request) > limit.burst();
  }
}
