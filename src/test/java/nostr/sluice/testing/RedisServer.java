package nostr.sluice.testing;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.ProtocolVersion;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import redis.embedded.core.ExecutableProvider;

/** A real redis-server on a loopback port: the one on the PATH, else embedded-redis's. */
public final class RedisServer implements AutoCloseable {
  private static final Vertx VERTX =
      Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));

  /** Redis listens by the time it logs one of these. The last means that it has data to load. */
  private static final Pattern READY =
      Pattern.compile("Ready to accept connections|Sentinel ID is|Loading RDB");

  private static final Path BINARY = binary();

  private final int port = FreePorts.next();
  private final List<String> startArgs;
  private final ServerProcess process = new ServerProcess();
  private List<String> args = List.of();

  private RedisServer(List<String> startArgs) {
    this.startArgs = startArgs;
    process.write("redis.conf", "bind 127.0.0.1\nport " + port + "\nsave \"\"\n");
  }

  /** Takes settings as redis-server does: {@code start("--maxmemory", "1mb")}. */
  public static RedisServer start(String... extraArgs) {
    var server = new RedisServer(List.of(extraArgs));
    server.restart();
    return server;
  }

  public String url() {
    return "redis://127.0.0.1:" + port;
  }

  public int port() {
    return port;
  }

  /** Kills it, as a crash would. */
  public void stop() {
    process.stop();
  }

  /**
   * Kills it if it runs, and starts it on the same port, with no data that it had not saved.
   *
   * @param moreArgs settings that hold until the next restart
   */
  public void restart(String... moreArgs) {
    args = Stream.concat(startArgs.stream(), Stream.of(moreArgs)).toList();
    process.start(
        Stream.concat(Stream.of(BINARY.toString(), "redis.conf"), args.stream()).toList(), READY);
  }

  /** Freezes it. Its sockets stay open, and the kernel still accepts new ones. */
  public void hang() {
    process.signal("STOP");
  }

  public void resume() {
    process.signal("CONT");
  }

  /** Runs one command on a connection of its own, and throws if Redis answers with an error. */
  public Response command(String... words) {
    Request request = Request.cmd(Command.create(words[0]));
    Arrays.stream(words).skip(1).forEach(request::arg);
    int password = args.indexOf("--requirepass");
    Redis client =
        Redis.createClient(
            VERTX,
            new RedisOptions()
                .setConnectionString(url())
                .setPassword(password < 0 ? null : args.get(password + 1))
                .setPreferredProtocolVersion(ProtocolVersion.RESP2));
    try {
      return client.send(request).timeout(30, SECONDS).await();
    } finally {
      client.close();
    }
  }

  /** Waits until this replica has its master's data. */
  public void awaitReplication() {
    await()
        .until(() -> command("INFO", "replication").toString().contains("master_link_status:up"));
  }

  @Override
  public void close() {
    process.close();
  }

  /**
   * {@code -Dredis.embedded} passes over the PATH, to test the oldest Redis that Sluice supports.
   */
  private static Path binary() {
    return ExternalPrograms.find("redis-server")
        .filter(found -> !Boolean.getBoolean("redis.embedded"))
        .orElseGet(RedisServer::embeddedBinary);
  }

  private static Path embeddedBinary() {
    try {
      return ExecutableProvider.newJarResourceProvider().get().toPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
