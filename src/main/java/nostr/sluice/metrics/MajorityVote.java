package nostr.sluice.metrics;

/** Counts texts, and finds the one that most of them share, by Boyer and Moore's majority vote. */
final class MajorityVote {
  private long count;
  private long lead;
  private String leader = "";

  void add(String text) {
    count++;
    leader = lead == 0 ? text : leader;
    lead += leader.equals(text) ? 1 : -1;
  }

  long count() {
    return count;
  }

  /** If no text has more than half of the votes, this is any one of them. */
  String leader() {
    return leader;
  }
}
