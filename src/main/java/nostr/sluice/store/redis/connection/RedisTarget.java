package nostr.sluice.store.redis.connection;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which Redis to use, and how.
 *
 * @param urls the one server, the sentinels, or some of the cluster's nodes
 * @param master the name under which the sentinels know the master
 * @param caFile the PEM certificates that {@code rediss://} trusts, in place of the JVM's
 */
public record RedisTarget(
    Mode mode,
    List<RedisUrl> urls,
    @Nullable String master,
    @Nullable String username,
    @Nullable String password,
    @Nullable Path caFile,
    String keyPrefix,
    Duration timeout) {

  /** How the servers are arranged. */
  public enum Mode {
    STANDALONE,
    SENTINEL,
    CLUSTER
  }

  /**
   * The full key in Redis. {@code v1} is the version of the stored format; see {@code
   * docs/redis.md}.
   */
  public String key(String name) {
    return keyPrefix + ":v1:" + name;
  }

  /** Leaves out the password. */
  @Override
  public String toString() {
    return "RedisTarget[" + mode + "]";
  }
}
