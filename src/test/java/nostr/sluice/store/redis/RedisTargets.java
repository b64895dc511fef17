package nostr.sluice.store.redis;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.List;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.connection.RedisUrl;

/** Redis addresses and settings, with a timeout that no busy test machine will reach. */
final class RedisTargets {
  static final Duration LONG_TIMEOUT = ofSeconds(20);

  private RedisTargets() {}

  static RedisTarget standalone(String url) {
    return standalone(url, LONG_TIMEOUT);
  }

  static RedisTarget standalone(String url, Duration timeout) {
    return of(RedisTarget.Mode.STANDALONE, List.of(url), null, null, timeout);
  }

  static RedisTarget cluster(List<String> urls) {
    return of(RedisTarget.Mode.CLUSTER, urls, null, null, LONG_TIMEOUT);
  }

  static RedisTarget of(
      RedisTarget.Mode mode, List<String> urls, String user, String password, Duration timeout) {
    return new RedisTarget(
        mode,
        urls.stream().map(RedisUrl::parse).toList(),
        "main",
        user,
        password,
        null,
        "sluice",
        timeout);
  }
}
