package nostr.sluice.limit;

/**
 * How the heap is shared out among all that a peer or a file can grow. Each part keeps to its
 * share. The shares add up to nearly the whole heap, so the program itself relies on their not all
 * being full at once.
 */
public final class HeapBudget {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  private HeapBudget() {}

  /** For the members of groups: those in force, and those that a reload is reading. */
  public static long forLists() {
    return HEAP / 8 * 3;
  }

  /**
   * For what all connections hold together. They share half of the heap with the lists. Of that
   * half they leave up to 32 MiB, since reading a large message or list takes room for a moment.
   */
  public static long forConnections(long listBytes) {
    long max = Math.max(HEAP / 4, HEAP / 2 - (32 << 20));
    return Math.max(HEAP / 16, Math.min(max, HEAP / 2 - listBytes));
  }

  public static long forCounters() {
    return HEAP / 4;
  }

  /** For measuring how near the subjects of rules come to their limits. */
  public static long forHeadroom() {
    return HEAP / 32;
  }

  /** For the events that wait for plugins. */
  public static long forPlugins() {
    return HEAP / 16;
  }

  public static long forBans() {
    return HEAP / 32 * 3;
  }

  /** For the keys and kinds that managers have allowed. */
  public static long forAllowList() {
    return HEAP / 64;
  }

  /** For the recent refusals and addresses of keys. */
  public static long forRecentRefusals() {
    return HEAP / 64;
  }
}
