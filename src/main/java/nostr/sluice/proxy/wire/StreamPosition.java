package nostr.sluice.proxy.wire;

/** Where a stream of frames stands, which decides what may be put into it. */
public enum StreamPosition {
  BETWEEN_MESSAGES,
  BETWEEN_FRAGMENTS,
  IN_FRAME;

  boolean allows(Opcode opcode) {
    return this == BETWEEN_MESSAGES || (this == BETWEEN_FRAGMENTS && opcode.isControl());
  }
}
