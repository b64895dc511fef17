package nostr.sluice.config;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import nostr.sluice.config.bind.Section;
import nostr.sluice.limit.Durations;

/**
 * How long a peer may keep Sluice waiting.
 *
 * @param handshake for a client to send the head of its request
 * @param relay for the relay to take a connection, and again to answer the request
 * @param idle for either to send anything
 */
public record Timeouts(Duration handshake, Duration relay, Duration idle) {
  public static Timeouts read(Section timeouts) {
    return new Timeouts(
        timeouts.get("handshake").as(Durations::parse).orElse(ofSeconds(10)),
        timeouts.get("relay").as(Durations::parse).orElse(ofSeconds(10)),
        timeouts.get("idle").as(Durations::parse).orElse(ofSeconds(60)));
  }
}
