package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.DURATION;

import java.time.Duration;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;

/**
 * How long a peer may keep Sluice waiting.
 *
 * @param handshake for a client to send the head of its request
 * @param relay for the relay to take a connection, and again to answer the request
 * @param idle for either to send anything
 */
public record Timeouts(Duration handshake, Duration relay, Duration idle) {
  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Duration> HANDSHAKE =
      SECTION.withDefault(
          "handshake", DURATION, "10s", "For a client to send the head of its request.");
  private static final Definition<Duration> RELAY =
      SECTION.withDefault(
          "relay", DURATION, "10s", "For the relay to connect, and to answer a request.");
  private static final Definition<Duration> IDLE =
      SECTION.withDefault(
          "idle",
          DURATION,
          "60s",
          "For a peer to show any sign of life. Sluice pings a quiet peer.");

  public static Timeouts read(Section timeouts) {
    return new Timeouts(timeouts.value(HANDSHAKE), timeouts.value(RELAY), timeouts.value(IDLE));
  }
}
