package nostr.sluice.config;

import java.util.List;
import java.util.Optional;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.ban.AutoBanSettings;
import nostr.sluice.policy.client.ConfiguredGroup;

/** The settings of the policy that all routes share. */
public record GlobalPolicy(
    ShadowMode shadow, List<ConfiguredGroup> groups, Optional<AutoBanSettings> bans) {
  /** The heap that the members of the groups take. */
  public long listBytes() {
    return groups.stream().mapToLong(ConfiguredGroup::heapBytes).sum();
  }
}
