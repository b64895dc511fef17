package nostr.sluice.config;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.Durations;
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
  private static final Duration INTERVAL = ofSeconds(30);
  private static final Duration TIMEOUT = ofSeconds(5);

  /** Reads a section, or a plain true or false. */
  public static ProbeSettings read(Setting setting) {
    if (setting.isSet() && !setting.isSection()) {
      return new ProbeSettings(setting.asBoolean().orElse(true), INTERVAL, TIMEOUT, false, null);
    }
    Section probe = setting.section();
    boolean write = probe.get("write").asBoolean().orElse(false);
    if (!write) {
      probe.get("key").forbid("has no effect, since nothing is signed; add write: true");
    }
    return new ProbeSettings(
        true,
        probe.get("interval").as(Durations::parse).orElse(INTERVAL),
        probe.get("timeout").as(Durations::parse).orElse(TIMEOUT),
        write,
        probe.get("key").asSecret(Signer::parse).orElse(null));
  }
}
