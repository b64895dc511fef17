package nostr.sluice.queue;

/** Is told the relay time of one read. One whose answer is late or unseen reports in parts. */
public interface TimeListener {
  /**
   * {@code answered} is true for the last part. It is false for the part that a read reports when
   * it is given up.
   */
  void onTimeUsed(long time, boolean answered);
}
