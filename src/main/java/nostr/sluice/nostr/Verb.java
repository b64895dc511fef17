package nostr.sluice.nostr;

import java.util.EnumSet;
import java.util.List;

/** The type of a client's message: the first element of its array. */
public enum Verb {
  EVENT,
  AUTH,
  REQ,
  COUNT,
  CLOSE,
  NEG_OPEN,
  NEG_MSG,
  NEG_CLOSE,
  /** Any verb that Sluice does not know, or none at all. */
  OTHER;

  private static final List<Verb> KNOWN = List.copyOf(EnumSet.complementOf(EnumSet.of(OTHER)));

  private final String wire = name().replace('_', '-');

  /** The verb that some relay might take this text for, whatever its letter case. */
  static Verb resembling(String text) {
    for (Verb verb : KNOWN) {
      if (verb.wire.equalsIgnoreCase(text)) {
        return verb;
      }
    }
    return OTHER;
  }

  /** The verb as it is written in a message. */
  public String wire() {
    return wire;
  }

  /** Whether it makes the relay search its events. */
  public boolean isRead() {
    return this == REQ || this == COUNT || this == NEG_OPEN || this == NEG_MSG;
  }

  /** Whether the second element is an event. */
  public boolean carriesEvent() {
    return this == EVENT || this == AUTH;
  }
}
