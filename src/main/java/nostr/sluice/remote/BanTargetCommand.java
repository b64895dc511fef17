package nostr.sluice.remote;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command about one thing that can be banned. */
abstract class BanTargetCommand extends RemoteCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "WHO",
      description = "An address, a range such as 203.0.113.0/24, an npub or a hex key.")
  private @Nullable String who;

  @Option(
      names = "--phrase",
      order = 1,
      paramLabel = "TEXT",
      description = "In place of WHO: the events that contain this.")
  private @Nullable String phrase;

  @Option(
      names = "--kind",
      order = 2,
      paramLabel = "NUMBER",
      description = "In place of WHO: the events of this kind.")
  private @Nullable String kind;

  @Option(
      names = "--reason",
      order = 4,
      paramLabel = "TEXT",
      description = "For operators and managers. Clients never see it.")
  private String reason = "";

  BanTargetCommand(AdminFinder finder) {
    super(finder);
  }

  Map<String, String> parameters() {
    var parameters = new LinkedHashMap<String, String>();
    Optional.ofNullable(who)
        .map(this::addressOrKey)
        .ifPresent(it -> parameters.put(it.getKey(), it.getValue()));
    Optional.ofNullable(phrase).ifPresent(text -> parameters.put("phrase", text));
    Optional.ofNullable(kind).ifPresent(number -> parameters.put("kind", number));
    if (parameters.size() != 1) {
      throw usage("give one address, range or key, or else --phrase or --kind");
    }
    parameters.put("reason", reason);
    parameters.put("by", System.getProperty("user.name") + " (command line)");
    return parameters;
  }
}
