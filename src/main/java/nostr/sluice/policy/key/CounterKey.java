package nostr.sluice.policy.key;

import java.util.Optional;
import nostr.sluice.policy.request.AdmissionRequest;

/**
 * What a rule counts by: one word of its {@code per} setting, such as {@code ip}. It finds a value
 * in each request, such as {@code 192.0.2.1}, and the rule keeps a counter for each value. To add
 * one, write a subclass and list it in {@link CounterKeys}.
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
    /** Also a forger, since no signature is checked for such a counter. */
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

  /**
   * The request has what the key {@link #needs}. The value goes into Redis keys and the status
   * page, so it must be short, not empty, and without braces. Hash any text that the client
   * chooses.
   */
  public abstract String valueOf(AdmissionRequest request, String route);

  /**
   * Empty if the query does not give the value. An operator then cannot see or reset the counter.
   */
  public Optional<String> valueOf(CounterQuery query) {
    return Optional.empty();
  }

  /** The form of a value in a counter's name, which may be shorter still. */
  public String stored(String value) {
    return value;
  }

  /** What the status page shows as limited, if this is a rule's first key. */
  public CounterSubject subjectOf(AdmissionRequest request, String route) {
    return new CounterSubject(name, valueOf(request, route));
  }
}
