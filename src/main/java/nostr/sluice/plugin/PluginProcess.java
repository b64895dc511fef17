package nostr.sluice.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.limit.Durations;
import nostr.sluice.policy.verdict.Verdict;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process of a plugin. Two threads read and write its pipes, so that the caller can time out
 * when the process does neither. The message of an {@link IOException} completes the sentence "The
 * plugin ...".
 */
final class PluginProcess implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PluginProcess.class);
  private static final int MAX_LINE_BYTES = 64 * 1024;
  private static final int MAX_STRAY_LINES = 16;

  /** An interpreter may take much longer to start than to answer. */
  private static final Duration STARTUP_TIMEOUT = ofSeconds(5);

  private static final Duration EXIT_TIMEOUT = ofSeconds(1);

  /** A line of output, or the error that ended the output. */
  private interface Output {
    String line() throws IOException;
  }

  private final PluginSettings settings;
  private final Process process;
  private final BlockingQueue<Output> output = new ArrayBlockingQueue<>(1);
  private final ExecutorService pipes = Executors.newFixedThreadPool(2, PluginProcess::daemon);
  private long readyBy;

  private PluginProcess(PluginSettings settings, Process process, long readyBy) {
    this.readyBy = readyBy;
    this.settings = settings;
    this.process = process;
  }

  /** The {@link System#nanoTime} by which a process that starts now must be ready. */
  static long startupDeadline() {
    return System.nanoTime() + STARTUP_TIMEOUT.toNanos();
  }

  /** The timeout for its first answer does not begin before {@code readyBy}. */
  static PluginProcess start(PluginSettings settings, long readyBy) throws IOException {
    var builder =
        new ProcessBuilder(settings.command())
            .directory(settings.folder().toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    try {
      var running = new PluginProcess(settings, builder.start(), readyBy);
      running.pipes.execute(running::readAll);
      return running;
    } catch (IOException e) {
      throw new IOException("did not start: " + e.getMessage(), e);
    }
  }

  /** Waits for the answer. Skips lines that are not JSON, as strfry and ORLY do. */
  Optional<Verdict.Refusal> ask(PluginRequest request) throws IOException, InterruptedException {
    long now = System.nanoTime();
    long deadline = now + Math.max(0, readyBy - now) + settings.timeout().toNanos();
    readyBy = now;
    pipes.execute(() -> write(request.line(settings.format())));
    for (int strays = 0; strays <= MAX_STRAY_LINES; strays++) {
      Output next = output.poll(deadline - System.nanoTime(), NANOSECONDS);
      if (next == null) {
        throw new IOException("gave no answer within " + Durations.format(settings.timeout()));
      }
      Optional<PluginResponse> answer = PluginResponse.parse(next.line());
      if (answer.isPresent()) {
        return answer.get().verdictFor(request);
      }
    }
    throw new IOException("printed more than " + MAX_STRAY_LINES + " lines that are not JSON");
  }

  void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IOException("ended with exit code " + process.exitValue());
    }
  }

  /** Signals through handles, since {@link Process#destroy} would wait for a blocked write. */
  @Override
  public void close() {
    List<ProcessHandle> processTree =
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
    processTree.forEach(ProcessHandle::destroy);
    process.onExit().completeOnTimeout(process, EXIT_TIMEOUT.toMillis(), MILLISECONDS).join();
    processTree.forEach(ProcessHandle::destroyForcibly);
    process.onExit().completeOnTimeout(process, EXIT_TIMEOUT.toMillis(), MILLISECONDS).join();
    pipes.shutdownNow();
  }

  private void write(byte[] line) {
    try {
      process.getOutputStream().write(line);
      process.getOutputStream().flush();
    } catch (IOException e) {
      LOG.debug("A plugin takes no input, and so will give no answer", e);
    }
  }

  private void readAll() {
    try {
      try (InputStream in = process.getInputStream()) {
        while (true) {
          String line = readLine(in);
          output.put(() -> line);
        }
      } catch (IOException fault) {
        output.put(
            () -> {
              throw fault;
            });
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private static String readLine(InputStream in) throws IOException {
    var line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("ended without an answer");
      }
      if (line.size() == MAX_LINE_BYTES) {
        throw new IOException("printed a line of more than 64 KiB");
      }
      line.write(next);
    }
    return line.toString(UTF_8);
  }

  private static Thread daemon(Runnable task) {
    var thread = new Thread(task, "sluice-plugin-pipe");
    thread.setDaemon(true);
    return thread;
  }
}
