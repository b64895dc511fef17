package nostr.sluice.policy.client;

import java.util.function.Predicate;
import nostr.sluice.net.IpAddress;
import org.jspecify.annotations.Nullable;

/** The keys that a route's managers have allowed. They count as its readers and writers. */
public final class AllowedKeys implements ConfiguredGroup {
  private volatile Predicate<String> isAllowed = key -> false;

  /** The keys outlive the config that this group is part of, so they are kept elsewhere. */
  public void takeFrom(Predicate<String> allowList) {
    isAllowed = allowList;
  }

  @Override
  public String name() {
    return "keys that managers allow";
  }

  @Override
  public boolean lists(@Nullable IpAddress address, @Nullable String key) {
    return key != null && isAllowed.test(key);
  }

  @Override
  public long heapBytes() {
    return 0;
  }

  @Override
  public String describe() {
    return "are set through NIP-86";
  }
}
