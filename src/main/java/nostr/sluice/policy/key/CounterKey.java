package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.request.AdmissionRequest;

/**
 * One value of a rule's {@code per} setting. The rule keeps a counter for each value that the key
 * finds in a request. A new key is a subclass, and its line in {@link CounterKeys}.
 */
public abstract class CounterKey {
  /** What a request must have, for the key to find a value in it. */
  public enum Needs {
    NOTHING,
    /** The loader refuses the key for {@code connect} and {@code http}. */
    WEBSOCKET,
    /** As {@link #WEBSOCKET}, and the rule skips a client that has not authenticated. */
    AUTHENTICATION,
    /** The loader refuses the key for all types but {@code event}. */
    EVENT
  }

  /** Who can use up a counter. A refusal leads to a ban only if nobody else can have caused it. */
  public enum SpentBy {
    /** The event's signer. The signature is checked before such a counter is charged. */
    AUTHOR,
    CLIENT,
    /** The client and its neighbours. */
    SUBNET,
    ANYONE
  }

  private final String name;
  private final Needs needs;
  private final SpentBy spentBy;

  CounterKey(String name, Needs needs, SpentBy spentBy) {
    this.name = name;
    this.needs = needs;
    this.spentBy = spentBy;
  }

  /** As in the config. */
  public String name() {
    return name;
  }

  public Needs needs() {
    return needs;
  }

  public SpentBy spentBy() {
    return spentBy;
  }

  /** The request has what the key {@link #needs}. */
  public abstract String valueOf(AdmissionRequest request, String route);

  /** Empty unless an operator's look-up says enough to find the value. */
  public Optional<String> valueOf(CounterQuery query) {
    return Optional.empty();
  }

  /** The form of a value in a counter's name, and so in Redis. It must be short, without braces. */
  public String stored(String value) {
    return value;
  }

  /** What the status page shows as limited, if this is a rule's first key. */
  public CounterSubject subjectOf(AdmissionRequest request, String route) {
    return new CounterSubject(name, valueOf(request, route));
  }
}
