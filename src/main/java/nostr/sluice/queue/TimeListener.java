package nostr.sluice.queue;

/** Is told the relay time of one read. One whose answer is late or unseen reports in parts. */
public interface TimeListener {
  /**
   * {@code answered} is true for the last part. A read that is given up reports a part without it.
   */
  void onTimeUsed(long time, boolean answered);
}
