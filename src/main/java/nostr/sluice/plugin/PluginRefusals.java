package nostr.sluice.plugin;

import java.util.Optional;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.policy.verdict.Verdict;

/**
 * What a client is told when the plugin gives no answer about its event. None counts towards a ban,
 * and only {@link #DOWN} depends on {@code on_failure}: a client can cause the others at will.
 */
final class PluginRefusals {
  static final Verdict.Refusal DOWN = new Verdict.Unavailable("plugin", "write policy unavailable");
  static final Verdict.Refusal BUSY = new Verdict.Unavailable("plugin", "write policy is busy");
  static final Verdict.Refusal FAILED =
      new Verdict.Unavailable("plugin", "write policy failed on this event");

  private PluginRefusals() {}

  static Optional<Verdict.Refusal> ifTooLarge(PluginRequest request, PluginSettings settings) {
    int bytes = request.lineBytes(settings.format());
    return bytes <= settings.maxEventBytes()
        ? Optional.empty()
        : Optional.of(
            new Verdict.Blocked(
                "plugin",
                "blocked: the event is too large for the write policy (%d bytes; at most %d)"
                    .formatted(bytes, settings.maxEventBytes()),
                false));
  }
}
