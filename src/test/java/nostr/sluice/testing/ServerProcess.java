package nostr.sluice.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A server process in a scratch folder of its own. It does not outlive the tests' JVM. */
final class ServerProcess implements AutoCloseable {
  private final Path folder = io(() -> Files.createTempDirectory("sluice-test"));
  private final Thread shutdownHook = new Thread(this::destroy);
  private volatile Process process;

  ServerProcess() {
    Runtime.getRuntime().addShutdownHook(shutdownHook);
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
    await().until(() -> !process.isAlive() || readyLine.matcher(Files.readString(log)).find());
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
    Runtime.getRuntime().removeShutdownHook(shutdownHook);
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

  private static <T> T io(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
