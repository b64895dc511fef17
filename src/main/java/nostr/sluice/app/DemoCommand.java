package nostr.sluice.app;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Map;
import java.util.concurrent.Callable;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.demo.BackgroundTraffic;
import nostr.sluice.demo.DemoRelay;
import nostr.sluice.demo.FloodDemo;
import nostr.sluice.nostr.Hex;
import nostr.sluice.store.memory.MemoryStore;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sluice demo}: the proxy with the preset spam, between a tiny relay and some clients. */
@Command(
    name = "demo",
    description =
        "Shows Sluice at work in front of a tiny relay, and stays up for your own client.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class DemoCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--once", description = "Exit after the demonstration.")
  private boolean once;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Default: 127.0.0.1:7447, or a free port.")
  private @Nullable String listen;

  @Option(
      names = "--admin-listen",
      paramLabel = "HOST:PORT",
      description = "Default: 127.0.0.1:9464, or a free port.")
  private @Nullable String adminListen;

  @Override
  public Integer call() throws ConfigException, IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      var relay = new DemoRelay(vertx);
      String token = Hex.random(16);
      // The demo's clients all run here, and each claims an address of its own, as if behind nginx.
      Map<Flag, String> flags =
          Map.of(
              Flag.UPSTREAM,
              "ws://127.0.0.1:" + relay.listen().await(),
              Flag.PRESETS,
              "spam",
              Flag.LISTEN,
              requireNonNullElse(listen, loopback(7447)),
              Flag.ADMIN_LISTEN,
              requireNonNullElse(adminListen, loopback(9464)),
              Flag.ADMIN_TOKEN,
              token,
              Flag.TRUSTED_PROXIES,
              "127.0.0.1,::1",
              Flag.COMPRESSION,
              "true");
      var loader = new ConfigLoader(null, flags, Map.of());
      try (Sluice sluice = Sluice.start(loader, loader.load(), new MemoryStore())) {
        new FloodDemo(vertx, "ws://" + sluice.address(), relay, out).run();
        if (!once) {
          var lifecycle = new ProcessLifecycle();
          out.printf("%nPoint your own client at ws://%s%n", sluice.address());
          out.printf("The status page is at http://%s/#token=%s%n", sluice.adminAddress(), token);
          out.println(
              "A few clients go on sending, so that it has something to show. Ctrl-C ends the demo.");
          BackgroundTraffic.start(vertx, "ws://" + sluice.address());
          lifecycle.run(sluice, loader);
        }
      }
    } finally {
      vertx.close().await();
    }
    return 0;
  }

  private static String loopback(int preferred) {
    try (var probe = new ServerSocket(preferred, 1, InetAddress.getLoopbackAddress())) {
      return "127.0.0.1:" + probe.getLocalPort();
    } catch (IOException taken) {
      return "127.0.0.1:0";
    }
  }
}
