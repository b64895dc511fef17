package nostr.sluice.remote;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import nostr.sluice.config.AdminSettings;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.Flag;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What the commands share: finding the admin port, and printing its answer as text or as JSON. */
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
public abstract class RemoteCommand implements Callable<Integer> {
  /** Reads the {@code admin} section as the running Sluice did. */
  public interface AdminFinder {
    AdminSettings find(@Nullable Path file, Map<Flag, String> flags) throws ConfigException;
  }

  private final AdminFinder finder;

  @Spec CommandSpec spec;

  @Option(
      names = "--config",
      order = 10,
      paramLabel = "FILE",
      description = "Take the admin port and its token from this file.")
  private @Nullable Path file;

  @Option(
      names = "--admin-listen",
      order = 11,
      paramLabel = "HOST:PORT",
      description = "The admin port. Default: 127.0.0.1:9464.")
  private @Nullable String adminListen;

  @Option(names = "--json", order = 12, description = "Print the API's answer.")
  private boolean json;

  RemoteCommand(AdminFinder finder) {
    this.finder = finder;
  }

  public static List<RemoteCommand> all(AdminFinder finder) {
    return List.of(
        new WhyCommand(finder),
        new BanCommand(finder),
        new UnbanCommand(finder),
        new BansCommand(finder));
  }

  /** Returns the API's answer, and tells it in words to {@code lines}. */
  abstract JsonObject run(AdminClient api, Consumer<String> lines) throws IOException;

  @Override
  public Integer call() throws ConfigException, IOException {
    Map<Flag, String> flags =
        adminListen == null ? Map.of() : Map.of(Flag.ADMIN_LISTEN, adminListen);
    PrintWriter out = spec.commandLine().getOut();
    AdminClient api = AdminClient.of(finder.find(file, flags));
    try {
      JsonObject answer = run(api, json ? line -> {} : out::println);
      if (json) {
        out.println(answer.encodePrettily());
      }
    } catch (AdminClient.BadRequest e) {
      throw usage(String.valueOf(e.getMessage()));
    }
    return 0;
  }

  /** An address or a key, by the name of its parameter. The error never repeats a secret key. */
  Map.Entry<String, String> addressOrKey(String text) {
    String type =
        text.toLowerCase(Locale.ROOT).matches("(nostr:)?(n[a-z]+1.*|\\p{XDigit}{40,})")
            ? "pubkey"
            : "ip";
    try {
      return Map.entry(type, BanTarget.parse(type, text).value());
    } catch (IllegalArgumentException e) {
      throw usage(
          type.equals("ip") && !text.matches("[\\p{XDigit}.:/]+")
              ? "give an address, an npub or a hex key"
              : (type.equals("ip") ? "that " : "the key ") + e.getMessage());
    }
  }

  ParameterException usage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }
}
