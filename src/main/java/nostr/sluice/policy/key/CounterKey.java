package nostr.sluice.policy.key;

import java.util.List;
import java.util.Optional;
import nostr.sluice.policy.request.AdmissionRequest;

/**
 * What a rule counts by: one word of its {@code per} setting, such as {@code ip}. It finds values
 * in each request, such as {@code 192.0.2.1}, and the rule keeps a counter for each value. To add
 * one, write a {@link SingleValueKey} or an {@link EventBodyKey}, and list it in {@link
 * CounterKeys}.
 */
public abstract sealed class CounterKey permits SingleValueKey, EventBodyKey {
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
    /** Any client. */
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

  /** For {@code sluice check}, after the word "per". */
  public String describe() {
    return name;
  }

  public Needs needs() {
    return needs;
  }

  public SpentBy spentBy() {
    return spentBy;
  }

  /** The values, all different. The request has what the key {@link #needs}. */
  public abstract List<String> valuesOf(
      AdmissionRequest request, String route, FingerprintSecret secret);

  /**
   * Empty if the query does not give the value. An operator then cannot see or reset the counter.
   */
  public Optional<String> valueOf(CounterQuery query) {
    return Optional.empty();
  }

  /**
   * The form of a value in a counter's name. It goes into Redis keys, so it must be short, not
   * empty, without braces, and no text that a client chose.
   */
  public String stored(String value, FingerprintSecret secret) {
    return value;
  }

  /** What the status page shows as limited, when the counter of this value refuses. */
  public CounterSubject subjectOf(AdmissionRequest request, String value) {
    return new CounterSubject(name, value);
  }
}
