package nostr.sluice.proxy.wire;

/** A peer broke the WebSocket protocol or a size bound. It is closed with this code and reason. */
public final class ProtocolViolation extends Exception {
  private static final long serialVersionUID = 1;

  private final int code;

  ProtocolViolation(String message) {
    this(WebSocketMessage.PROTOCOL_ERROR, message);
  }

  ProtocolViolation(int code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  static ProtocolViolation tooBig(int maxBytes) {
    return new ProtocolViolation(
        WebSocketMessage.TOO_BIG, "a message may have at most " + maxBytes + " bytes");
  }

  public int code() {
    return code;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
