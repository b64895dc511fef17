package nostr.sluice.store.redis.connection;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where one Redis server listens. It holds no secret, so it may be logged. */
public record RedisAddress(String host, int port) {
  /** A server that this one names. No host means "the one at which you reached me". */
  public RedisAddress peer(@Nullable Object peerHost, int peerPort) {
    String named = Objects.toString(peerHost, "");
    return new RedisAddress(named.isEmpty() ? host : named, peerPort);
  }

  /** The server in this one's {@code MOVED} or {@code ASK} reply: "ASK 3999 10.0.0.7:6379". */
  public RedisAddress redirectedBy(String reply) {
    int colon = reply.lastIndexOf(':');
    return peer(
        reply.substring(reply.lastIndexOf(' ') + 1, colon),
        Integer.parseInt(reply.substring(colon + 1)));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
