package nostr.sluice.testing;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.net.Endpoint;

/** The packaged program in a process of its own, on free ports. For the *IT tests. */
public final class SluiceProcess implements RunningSluice, AutoCloseable {
  private static final Path PROGRAM = Path.of("target/sluice/bin/sluice").toAbsolutePath();

  /**
   * For a process that a test keeps busy for seconds. The others run without the optimising
   * compiler, which would cost them more CPU than it saves.
   */
  public static final String OPTIMISED = "-XX:TieredStopAtLevel=4";

  private static final Pattern LISTENING =
      Pattern.compile("Listening on wss?://[\\d.]+:(\\d+).*http://[\\d.]+:(\\d+)");

  private final ServerProcess server = new ServerProcess();
  private final Endpoint address;
  private final Endpoint adminAddress;

  private SluiceProcess(
      List<String> launcher,
      Path program,
      Path config,
      int port,
      int adminPort,
      String javaOptions) {
    var command = new ArrayList<>(launcher);
    command.addAll(env());
    command.addAll(List.of("JAVA_OPTS=-XX:TieredStopAtLevel=1 " + javaOptions, program.toString()));
    command.addAll(List.of("--config", config.toString()));
    command.addAll(
        List.of("--listen", "127.0.0.1:" + port, "--admin-listen", "127.0.0.1:" + adminPort));

    server.start(command, LISTENING);
    var ports = LISTENING.matcher(log()).results().findFirst().orElseThrow();
    address = new Endpoint("127.0.0.1", Integer.parseInt(ports.group(1)));
    adminAddress = new Endpoint("127.0.0.1", Integer.parseInt(ports.group(2)));
  }

  public static SluiceProcess start(Path config, String... javaOptions) {
    return new SluiceProcess(List.of(), PROGRAM, config, 0, 0, String.join(" ", javaOptions));
  }

  /** Another build or copy, by the path of its launcher. A variable is {@code NAME=value}. */
  public static SluiceProcess of(Path program, Path config, String... variables) {
    var launcher = Stream.concat(Stream.of("env"), Stream.of(variables)).toList();
    return new SluiceProcess(launcher, program, config, 0, 0, "");
  }

  public static SluiceProcess withDescriptors(int limit, Path config, String... javaOptions) {
    var launcher = List.of("sh", "-c", "ulimit -n " + limit + " && exec \"$@\"", "sh");
    return new SluiceProcess(launcher, PROGRAM, config, 0, 0, String.join(" ", javaOptions));
  }

  /** On ports that are known before it starts. Take them from {@link FreePorts}. */
  public static SluiceProcess on(int port, int adminPort, Path config) {
    return new SluiceProcess(List.of(), PROGRAM, config, port, adminPort, "");
  }

  @Override
  public Endpoint address() {
    return address;
  }

  @Override
  public Endpoint adminAddress() {
    return adminAddress;
  }

  public String log() {
    return server.log();
  }

  public long pid() {
    return server.process().pid();
  }

  /** Takes a name such as HUP. */
  public void signal(String name) {
    server.signal(name);
  }

  /** Waits for its end. */
  public int exitCode() {
    return server.process().onExit().orTimeout(60, SECONDS).join().exitValue();
  }

  /** Asks its JVM, through jcmd. */
  public String diagnose(String command) {
    return ExternalPrograms.run(
        System.getProperty("java.home") + "/bin/jcmd",
        "-J-XX:TieredStopAtLevel=1",
        "" + pid(),
        command);
  }

  @Override
  public void close() {
    server.close();
  }

  /**
   * A build under nohup or in the background ignores some signals, and its children inherit that.
   */
  private static List<String> env() {
    try {
      ExternalPrograms.run("env", "--default-signal", "true");
      return List.of("env", "--default-signal");
    } catch (IllegalStateException notGnu) {
      return List.of("env");
    }
  }
}
