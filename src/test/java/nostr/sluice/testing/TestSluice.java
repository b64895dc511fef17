package nostr.sluice.testing;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.app.Sluice;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.memory.MemoryStore;

/**
 * The real Sluice in this process, on free ports. Its memory store's clock moves only when told to.
 */
public final class TestSluice implements RunningSluice, AutoCloseable {
  private final AtomicLong clock = new AtomicLong();
  private final Path file;
  private final ConfigLoader loader;
  private final Sluice sluice;

  private TestSluice(String yaml, Map<Flag, String> flags, boolean realClock)
      throws IOException, ConfigException {
    file = Files.writeString(Files.createTempFile("sluice", ".yaml"), yaml);
    var all = new HashMap<>(Map.of(Flag.LISTEN, "127.0.0.1:0", Flag.ADMIN_LISTEN, "127.0.0.1:0"));
    all.putAll(flags);
    loader = new ConfigLoader(file, all, Map.of());
    sluice =
        Sluice.start(
            loader,
            loader.load(),
            realClock ? new MemoryStore() : new MemoryStore(clock::get, 16 << 20));
  }

  public static TestSluice start(String yaml) {
    return start(yaml, Map.of());
  }

  public static TestSluice start(String yaml, Map<Flag, String> flags) {
    return start(yaml, flags, false);
  }

  /** For rules that hold a message until time has passed. */
  public static TestSluice onRealClock(String yaml) {
    return start(yaml, Map.of(), true);
  }

  private static TestSluice start(String yaml, Map<Flag, String> flags, boolean realClock) {
    try {
      return new TestSluice(yaml, flags, realClock);
    } catch (IOException | ConfigException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * One route to this relay, with these rules in YAML's flow style. It trusts 127.0.0.1 as a proxy.
   */
  public static TestSluice limiting(TestRelay relay, String... rules) {
    return start(config(relay, "limits: [" + String.join(", ", rules) + "]"));
  }

  /** A config with one route that has these settings. Top-level settings can be appended to it. */
  public static String config(TestRelay relay, String... routeSettings) {
    return "client_ip: { trusted_proxies: [127.0.0.1] }\nroutes:\n  - upstream: "
        + relay.url()
        + "\n"
        + Arrays.stream(routeSettings).map(setting -> setting.indent(4)).collect(joining());
  }

  @Override
  public Endpoint address() {
    return sluice.address();
  }

  @Override
  public Endpoint adminAddress() {
    return sluice.adminAddress();
  }

  public void advance(Duration time) {
    clock.addAndGet(time.toMillis());
  }

  public boolean reload(String yaml) {
    try {
      Files.writeString(file, yaml);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return sluice.reload().applied();
  }

  public void drain() {
    sluice.drain();
  }

  @Override
  public void close() {
    sluice.close();
    file.toFile().delete();
  }
}
