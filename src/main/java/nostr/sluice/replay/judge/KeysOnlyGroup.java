package nostr.sluice.replay.judge;

import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ListedGroup;
import org.jspecify.annotations.Nullable;

/** A list without its addresses, so that no range can match the made-up address of a replay. */
record KeysOnlyGroup(ListedGroup list) implements ConfiguredGroup {
  @Override
  public String name() {
    return list.name();
  }

  @Override
  public boolean lists(@Nullable IpAddress address, @Nullable String key) {
    return list.lists(null, key);
  }

  @Override
  public long heapBytes() {
    return list.heapBytes();
  }

  @Override
  public String describe() {
    return "has " + list.keyCount() + " keys";
  }
}
