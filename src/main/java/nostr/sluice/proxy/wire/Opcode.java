package nostr.sluice.proxy.wire;

/** The type of a WebSocket frame. */
public enum Opcode {
  CONTINUATION(0),
  TEXT(1),
  BINARY(2),
  CLOSE(8),
  PING(9),
  PONG(10);

  private static final Opcode[] ALL = values();

  final int code;

  Opcode(int code) {
    this.code = code;
  }

  static Opcode of(int code) throws ProtocolViolation {
    for (Opcode opcode : ALL) {
      if (opcode.code == code) {
        return opcode;
      }
    }
    throw new ProtocolViolation("unknown opcode");
  }

  public boolean isControl() {
    return code >= 8;
  }
}
