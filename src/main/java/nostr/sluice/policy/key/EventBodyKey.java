package nostr.sluice.policy.key;

import static java.util.Objects.requireNonNull;

import java.util.List;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.text.Excerpt;

/**
 * A key whose values are in an event's content or tags. An event may have none of them, or many.
 * Only a verified event is charged under such a key, and only once, whoever sends it on.
 */
public abstract non-sealed class EventBodyKey extends CounterKey {
  /** The most counters that one rule charges for one event. */
  public static final int MAX_COUNTERS = 32;

  /**
   * Stands for all the values of an event that has too many. If only some of them counted, a sender
   * could hide the real one among decoys.
   */
  public static final String TOO_MANY = "";

  /** Of a value, in the list of the most refused. */
  private static final int MAX_KEPT_CHARS = 200;

  EventBodyKey(String name) {
    super(name, Needs.EVENT, SpentBy.ANYONE);
  }

  /** It may stop once it has more than {@link #MAX_COUNTERS}. No value is empty. */
  abstract List<String> valuesIn(Event event, FingerprintSecret secret);

  /** What an operator sees of a value. */
  String textOf(Event event, String value) {
    return value;
  }

  @Override
  public final List<String> valuesOf(
      AdmissionRequest request, String route, FingerprintSecret secret) {
    return valuesIn(eventOf(request), secret);
  }

  @Override
  public String stored(String value, FingerprintSecret secret) {
    return secret.hash(value);
  }

  @Override
  public final CounterSubject subjectOf(AdmissionRequest request, String value) {
    String text =
        value.equals(TOO_MANY) ? "(too many to count apart)" : textOf(eventOf(request), value);
    return new CounterSubject(
        name(), value.substring(0, Math.min(value.length(), MAX_KEPT_CHARS)), Excerpt.of(text));
  }

  private static Event eventOf(AdmissionRequest request) {
    return requireNonNull(request.event()).verified().orElseThrow();
  }
}
