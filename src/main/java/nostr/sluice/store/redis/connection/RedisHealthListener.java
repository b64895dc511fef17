package nostr.sluice.store.redis.connection;

/** Is told of outages, bad keys and latency. Each event loop reports on its own connections. */
public interface RedisHealthListener {
  /** An outage begins. Not repeated for the same scope until that has {@link #recovered}. */
  void failed(OutageScope scope, String cause);

  /**
   * Redis has answered with an error that is new to this outage: it came back with another
   * password, say. Without this, the log would blame the lost connection for ever.
   */
  void stillFailing(OutageScope scope, String cause);

  void recovered(OutageScope scope);

  /**
   * A key holds something that Sluice did not write, so a call that uses it has failed. That is no
   * outage. It is repeated for each such call.
   */
  void badKey(String key);

  /** Redis took this long to decide a charge request. */
  void answered(long nanos);
}
