package nostr.sluice.store.redis.connection;

/** Hears how Redis is doing. Every event loop has a connection of its own, and reports on it. */
public interface RedisHealthListener {
  /** One connection is lost, or could not be made. Not repeated until it has {@link #recovered}. */
  void failed(String cause);

  /**
   * Redis has answered with an error that is new to this outage: it came back with another
   * password, say. Without this, the log would blame the lost connection for ever.
   */
  void stillFailing(String cause);

  void recovered();

  /**
   * A key holds something that Sluice did not write, so a call that uses it has failed. That is no
   * outage. It is repeated for each such call.
   */
  void badKey(String key);

  void answered(long nanos);
}
