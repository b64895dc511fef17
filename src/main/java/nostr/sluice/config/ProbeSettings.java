package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.text;

import java.time.Duration;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.nostr.Signer;
import org.jspecify.annotations.Nullable;

/**
 * How a route's relay is checked.
 *
 * @param enabled false sends no probe, and takes the relay to be reachable
 * @param timeout for each check
 * @param key signs what is written; null takes one that was made at start
 */
public record ProbeSettings(
    boolean enabled, Duration interval, Duration timeout, boolean write, @Nullable Signer key) {
  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Duration> INTERVAL =
      SECTION.withDefault("interval", DURATION, "30s", "How often the relay is probed.");
  private static final Definition<Duration> TIMEOUT =
      SECTION.withDefault("timeout", DURATION, "5s", "How long each check may take.");
  private static final Definition<Boolean> WRITE =
      SECTION.withDefault("write", BOOLEAN, "false", "Also publish an event, and read it back.");
  private static final Definition<Signer> KEY =
      SECTION.optional(
          "key",
          text(Signer::parse).secret("1".repeat(64)),
          "The key that signs that event, as nsec or hex. Default: one that is made at the start.");

  /** A probe with every setting at its default. */
  public static ProbeSettings plain(boolean enabled) {
    return new ProbeSettings(
        enabled, INTERVAL.parsedDefault(), TIMEOUT.parsedDefault(), WRITE.parsedDefault(), null);
  }

  public static ProbeSettings read(Section probe) {
    boolean write = probe.value(WRITE);
    if (!write) {
      probe.get(KEY).forbid("has no effect, since nothing is signed; add write: true");
    }
    return new ProbeSettings(
        true,
        probe.value(INTERVAL),
        probe.value(TIMEOUT),
        write,
        probe.get(KEY).asSecret(KEY::parse).orElse(null));
  }
}
