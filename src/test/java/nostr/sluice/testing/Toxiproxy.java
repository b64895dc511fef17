package nostr.sluice.testing;

import static java.time.Duration.ofMinutes;
import static org.awaitility.Awaitility.await;

import eu.rekawek.toxiproxy.Proxy;
import eu.rekawek.toxiproxy.ToxiproxyClient;
import eu.rekawek.toxiproxy.model.ToxicList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.Testcontainers;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;

/** A real Toxiproxy in front of one Redis: from the PATH, else in a container. */
public record Toxiproxy(AutoCloseable server, ToxiproxyClient api, Proxy proxy, String url)
    implements AutoCloseable {
  private static final String SERVER = "github.com/Shopify/toxiproxy/v2/cmd/server@v2.11.0";

  public static Toxiproxy inFrontOf(RedisServer redis) throws IOException {
    Optional<Path> binary = ExternalPrograms.find("toxiproxy-server");
    ExternalPrograms.require(
        binary.isPresent() || dockerRuns(), "needs toxiproxy-server on the PATH, or Docker");
    return binary.isPresent() ? asProcess(binary.get(), redis) : inContainer(redis);
  }

  public ToxicList toxics() {
    return proxy.toxics();
  }

  /** Removes every fault. */
  public void heal() throws IOException {
    api.reset();
  }

  @Override
  public void close() throws Exception {
    server.close();
  }

  private static boolean dockerRuns() {
    return ExternalPrograms.find("docker").isPresent()
        && DockerClientFactory.instance().isDockerAvailable();
  }

  private static Toxiproxy asProcess(Path binary, RedisServer redis) throws IOException {
    int port = FreePorts.next();
    var process = new ServerProcess();
    process.start(
        List.of(binary.toString(), "-host", "127.0.0.1", "-port", "" + port),
        Pattern.compile("Starting Toxiproxy"));
    var api = new ToxiproxyClient("127.0.0.1", port);
    await().ignoreExceptions().until(() -> !api.version().isEmpty());
    String listen = "127.0.0.1:" + FreePorts.next();
    Proxy proxy = api.createProxy("redis", listen, "127.0.0.1:" + redis.port());
    return new Toxiproxy(process, api, proxy, "redis://" + listen);
  }

  private static Toxiproxy inContainer(RedisServer redis) throws IOException {
    Testcontainers.exposeHostPorts(redis.port());
    GenericContainer<?> box =
        new GenericContainer<>("golang:1")
            .withCommand("go", "run", SERVER, "-host", "0.0.0.0")
            .withExposedPorts(8474, 8666)
            .waitingFor(Wait.forHttp("/version").forPort(8474).withStartupTimeout(ofMinutes(5)));
    box.start();
    var api = new ToxiproxyClient(box.getHost(), box.getMappedPort(8474));
    Proxy proxy =
        api.createProxy("redis", "0.0.0.0:8666", "host.testcontainers.internal:" + redis.port());
    return new Toxiproxy(
        box, api, proxy, "redis://" + box.getHost() + ":" + box.getMappedPort(8666));
  }
}
