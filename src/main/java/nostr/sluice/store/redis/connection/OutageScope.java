package nostr.sluice.store.redis.connection;

import nostr.sluice.net.Endpoint;

/**
 * The keys that an outage of Redis affects.
 *
 * @param description for the log and the status page
 */
public record OutageScope(String description) {
  /** No master is up. With only one master, every outage has this scope. */
  public static final OutageScope ALL_KEYS = new OutageScope("all keys");

  public static final OutageScope UNASSIGNED_SLOTS = new OutageScope("unassigned slots");

  public static OutageScope slotsOf(Endpoint master) {
    return new OutageScope("the slots of " + master);
  }
}
