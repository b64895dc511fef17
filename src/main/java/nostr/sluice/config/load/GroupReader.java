package nostr.sluice.config.load;

import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.policy.client.ConfiguredGroup;

/**
 * Reads one sort of group. A new sort is a {@link ConfiguredGroup}, and a reader in the loader's
 * list.
 */
interface GroupReader {
  /**
   * Empty if the group's section has none of this reader's settings. It is an error if two readers
   * find theirs.
   */
  Optional<ConfiguredGroup> read(String name, Section group);
}
