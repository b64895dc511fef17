package nostr.sluice.testing;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A server process in a scratch folder of its own. It does not outlive the tests' JVM. */
final class ServerProcess implements AutoCloseable {
  private static final Set<Integer> GIVEN_PORTS = ConcurrentHashMap.newKeySet();

  private final Path folder = io(() -> Files.createTempDirectory("sluice-test"));
  private final Thread reaper = new Thread(this::destroy);
  private volatile Process process;

  ServerProcess() {
    Runtime.getRuntime().addShutdownHook(reaper);
  }

  /**
   * Below the range that the kernel hands out, so no client takes the port while its server is
   * down. The port 10,000 above it is free too, for a Redis Cluster's bus.
   */
  static int freePort() {
    while (true) {
      int port = ThreadLocalRandom.current().nextInt(12_000, 22_000);
      if (GIVEN_PORTS.add(port) && isFree(port) && isFree(port + 10_000)) {
        return port;
      }
    }
  }

  void write(String name, String text) {
    io(() -> Files.writeString(folder.resolve(name), text));
  }

  /** Replaces the process, if one runs. */
  void start(List<String> command, Pattern readyLine) {
    stop();
    Path log = folder.resolve("log");
    var builder = new ProcessBuilder(command).directory(folder.toFile());
    process = io(builder.redirectErrorStream(true).redirectOutput(log.toFile())::start);
    await()
        .pollInterval(ofMillis(5))
        .atMost(ofSeconds(30))
        .until(() -> !process.isAlive() || readyLine.matcher(Files.readString(log)).find());
    if (!process.isAlive()) {
      throw new IllegalStateException(command + " ended:\n" + io(() -> Files.readString(log)));
    }
  }

  void stop() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  Process process() {
    return process;
  }

  String log() {
    return io(() -> Files.readString(folder.resolve("log")));
  }

  void signal(String name) {
    ExternalPrograms.run("sh", "-c", "kill -" + name + " " + process.pid());
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(reaper);
    destroy();
  }

  private void destroy() {
    stop();
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static boolean isFree(int port) {
    try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  private static <T> T io(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
