package nostr.sluice.policy.request;

import java.util.Set;
import nostr.sluice.nostr.Verb;

/** What a rule can limit. */
public enum RequestType {
  CONNECT,
  HTTP,
  /** In a rule, any client message. Elsewhere, one that has no type of its own. */
  MESSAGE,
  EVENT,
  REQ,
  COUNT,
  AUTH,
  NEG,
  /** What the relay sends to a client. */
  DOWNLOAD;

  public static RequestType of(Verb verb) {
    return switch (verb) {
      case EVENT -> EVENT;
      case AUTH -> AUTH;
      case REQ -> REQ;
      case COUNT -> COUNT;
      case NEG_OPEN -> NEG;
      case CLOSE, NEG_MSG, NEG_CLOSE, OTHER -> MESSAGE;
    };
  }

  public static boolean areOnlyEvents(Set<RequestType> types) {
    return types.stream().allMatch(EVENT::equals);
  }

  public static boolean anyIsBeforeUpgrade(Set<RequestType> types) {
    return types.contains(CONNECT) || types.contains(HTTP);
  }

  /** Whether a client sends it over an open WebSocket. */
  public boolean isMessage() {
    return this != CONNECT && this != HTTP && this != DOWNLOAD;
  }
}
