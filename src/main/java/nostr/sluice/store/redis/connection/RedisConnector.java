package nostr.sluice.store.redis.connection;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.RedisStandaloneConnectOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import nostr.sluice.store.redis.connection.RedisUrl.Login;

/**
 * Opens connections with the target's credentials and TLS settings. The first URL's credentials and
 * database hold for every server, including those that are found later.
 */
public final class RedisConnector {
  private final Vertx vertx;
  private final RedisTarget target;
  private final List<RedisUrl> urls;
  private final RedisCredentials logins;

  public RedisConnector(Vertx vertx, RedisTarget target) {
    this.vertx = vertx;
    this.target = target;
    this.urls = target.urls().stream().map(RedisUrl::parse).toList();
    this.logins = new RedisCredentials(target, urls.get(0));
  }

  /** The servers that the operator named. */
  public List<RedisAddress> seeds() {
    return urls.stream().map(RedisUrl::server).toList();
  }

  public PipelinedConnection node(RedisAddress server) {
    return dial(server, logins.forNode(), urls.get(0).database());
  }

  public PipelinedConnection sentinel(RedisAddress server) {
    return dial(server, List.of(logins.forSentinel()), "");
  }

  private PipelinedConnection dial(RedisAddress server, List<Login> candidates, String database) {
    // TCP, TLS and the greeting each take a round trip or two.
    Duration patience = target.timeout().multipliedBy(8).plusSeconds(2);
    List<Redis> clients =
        candidates.stream().map(login -> client(server, login, database, patience)).toList();
    return PipelinedConnection.open(vertx, server, clients, patience, target.timeout());
  }

  private Redis client(RedisAddress server, Login login, String database, Duration patience) {
    var options =
        new RedisOptions()
            .setUser(login.user())
            .setPassword(login.password())
            .setClientId(false)
            .setPoolCleanerInterval(-1);
    NetClientOptions net = options.getNetClientOptions();
    net.setConnectTimeout((int) Math.min(patience.toMillis(), Integer.MAX_VALUE));
    boolean tls = urls.stream().anyMatch(RedisUrl::tls);
    if (tls) {
      secure(net);
    }
    Future<RedisStandaloneConnectOptions> where =
        spelledForVertx(server)
            .map(address -> (tls ? "rediss://" : "redis://") + address + database)
            .map(url -> new RedisStandaloneConnectOptions(options).setConnectionString(url));
    return Redis.createStandaloneClient(vertx, options, () -> where);
  }

  private void secure(NetClientOptions net) {
    net.setSsl(true).setHostnameVerificationAlgorithm("HTTPS");
    Path caFile = target.caFile();
    if (caFile != null) {
      net.setTrustOptions(new PemTrustOptions().addCertPath(caFile.toAbsolutePath().toString()));
    }
  }

  /** Vert.x can look up a name such as {@code my_redis}, but cannot read it in a Redis URL. */
  private Future<RedisAddress> spelledForVertx(RedisAddress server) {
    if (!server.host().contains("_")) {
      return Future.succeededFuture(server);
    }
    return ((VertxInternal) vertx)
        .nameResolver()
        .resolve(server.host())
        .map(address -> new RedisAddress(address.getHostAddress(), server.port()));
  }
}
