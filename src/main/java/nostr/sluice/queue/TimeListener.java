package nostr.sluice.queue;

/** Is told the relay time of one read. One whose answer is late or unseen reports in parts. */
public interface TimeListener {
  /** Without {@code answered} more may follow. A part comes also when the read is given up. */
  void onTimeUsed(long time, boolean answered);
}
