package nostr.sluice.replay.input;

/** Is told, for every line and event, how far a long step has come. */
public interface Progress {
  Progress NONE = (step, done, total) -> {};

  /** The total is 0 if it is not known, and {@code done} then counts bytes. */
  void update(String step, long done, long total);

  /** After the last step, or a failure. */
  default void end() {}
}
