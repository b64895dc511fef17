package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.ENDPOINT;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.limit.Durations;
import nostr.sluice.net.Endpoint;
import nostr.sluice.policy.client.Group;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the port that clients connect to.
 *
 * @param drain the time over which a stop closes the connections
 */
public record ServerSettings(
    Endpoint listen,
    @Nullable TlsSettings tls,
    ClientIpSettings clientIp,
    Timeouts timeouts,
    Duration drain) {
  /** These stand at the top level. */
  public static final SectionDefinition SECTION = new SectionDefinition();

  private static final Definition<Endpoint> LISTEN =
      SECTION.withDefault(
          "listen",
          ENDPOINT,
          "127.0.0.1:7447",
          "The address and port for clients. 0.0.0.0:7447 is every interface.");
  private static final Definition<?> TLS =
      SECTION.section("tls", TlsSettings.SECTION, "Serve wss:// on the clients' port.");
  private static final Definition<?> CLIENT_IP =
      SECTION.section(
          "client_ip",
          ClientIpSettings.SECTION,
          "How a client's address is found behind a reverse proxy.");
  private static final Definition<?> TIMEOUTS =
      SECTION.section("timeouts", Timeouts.SECTION, "How long a peer may keep Sluice waiting.");
  private static final Definition<Duration> DRAIN =
      SECTION.withDefault(
          "drain",
          ValueType.of(
              new Shape.Either(DURATION.shape(), new Shape.WholeNumber(0, 0)),
              ServerSettings::parseDrain),
          "10s",
          "The time over which connections are closed at a stop.");

  public static ServerSettings read(Section root, Function<String, Optional<Group>> groups) {
    return new ServerSettings(
        root.value(LISTEN),
        TlsSettings.read(root.get(TLS)).orElse(null),
        ClientIpSettings.read(root.get(CLIENT_IP).section(), groups),
        Timeouts.read(root.get(TIMEOUTS).section()),
        root.value(DRAIN));
  }

  private static Duration parseDrain(String text) {
    return text.matches("0\\s*(m?s)?") ? Duration.ZERO : Durations.parse(text);
  }
}
