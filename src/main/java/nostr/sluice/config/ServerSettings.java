package nostr.sluice.config;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.bind.Section;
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
  public static ServerSettings read(Section root, Function<String, Optional<Group>> groups) {
    return new ServerSettings(
        root.get("listen").as(Endpoint::parse).orElse(new Endpoint("127.0.0.1", 7447)),
        TlsSettings.read(root.get("tls")).orElse(null),
        ClientIpSettings.read(root.get("client_ip").section(), groups),
        Timeouts.read(root.get("timeouts").section()),
        root.get("drain").as(ServerSettings::parseDrain).orElse(ofSeconds(10)));
  }

  private static Duration parseDrain(String text) {
    return text.matches("0\\s*(m?s)?") ? Duration.ZERO : Durations.parse(text);
  }
}
