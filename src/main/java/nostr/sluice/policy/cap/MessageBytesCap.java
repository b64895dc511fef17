package nostr.sluice.policy.cap;

import java.util.Optional;

/** {@code caps.message_bytes}: one WebSocket message. A larger one ends its connection unread. */
public record MessageBytesCap(int max) implements Cap {
  /** Holds where no cap is set. */
  public static final MessageBytesCap DEFAULT = new MessageBytesCap(1 << 20);

  static Optional<Cap> read(CapSettings caps) {
    return caps.messageSize("message_bytes").map(MessageBytesCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " bytes in a message";
  }
}
