package nostr.sluice.proxy.wire;

/** The position in a stream of frames, which decides what kind of frame may be inserted. */
public enum FrameStreamPosition {
  BETWEEN_MESSAGES,
  BETWEEN_FRAGMENTS,
  IN_FRAME;

  boolean allows(Opcode opcode) {
    return this == BETWEEN_MESSAGES || (this == BETWEEN_FRAGMENTS && opcode.isControl());
  }
}
