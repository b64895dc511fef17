package nostr.sluice.store.redis.connection;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.RedisStandaloneConnectOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.RedisUrl.Login;
import nostr.sluice.vertx.RedisClientInternals;

/**
 * Opens connections with the target's credentials and TLS settings. The first URL's credentials and
 * database hold for every server, including those that are found later.
 */
public record RedisConnector(Vertx vertx, RedisTarget target) {
  public PipelinedConnection connectToNode(Endpoint server) {
    return connect(server, RedisCredentials.forNode(target), target.urls().get(0).database());
  }

  public PipelinedConnection connectToSentinel(Endpoint server) {
    return connect(server, List.of(RedisCredentials.forSentinel(target)), "");
  }

  private PipelinedConnection connect(Endpoint server, List<Login> logins, String database) {
    // TCP, TLS and the login each take a round trip or two.
    Duration connectTimeout = target.timeout().multipliedBy(8).plusSeconds(2);
    List<Redis> clients =
        logins.stream().map(login -> client(server, login, database, connectTimeout)).toList();
    return new PipelinedConnection(vertx, server, clients, connectTimeout, target.timeout());
  }

  private Redis client(Endpoint server, Login login, String database, Duration connectTimeout) {
    var options =
        new RedisOptions()
            .setUser(login.user())
            .setPassword(login.password())
            .setClientId(false)
            .setPoolCleanerInterval(-1);
    NetClientOptions net = options.getNetClientOptions();
    net.setConnectTimeout((int) Math.min(connectTimeout.toMillis(), Integer.MAX_VALUE));
    boolean tls = target.urls().stream().anyMatch(RedisUrl::tls);
    if (tls) {
      enableTls(net);
    }
    Future<RedisStandaloneConnectOptions> connectOptions =
        hostForUrl(server.host())
            .map(host -> new RedisUrl(tls, null, new Endpoint(host, server.port()), database))
            .map(RedisUrl::toString)
            .map(url -> new RedisStandaloneConnectOptions(options).setConnectionString(url));
    return Redis.createStandaloneClient(vertx, options, () -> connectOptions);
  }

  private void enableTls(NetClientOptions net) {
    net.setSsl(true).setHostnameVerificationAlgorithm("HTTPS");
    Path caFile = target.caFile();
    if (caFile != null) {
      net.setTrustOptions(new PemTrustOptions().addCertPath(caFile.toAbsolutePath().toString()));
    }
  }

  /** Vert.x can look up a name such as {@code my_redis}, but cannot read it in a Redis URL. */
  private Future<String> hostForUrl(String host) {
    return host.contains("_")
        ? RedisClientInternals.resolve(vertx, host)
        : Future.succeededFuture(host);
  }
}
