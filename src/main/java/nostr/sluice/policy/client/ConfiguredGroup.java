package nostr.sluice.policy.client;

import nostr.sluice.net.IpAddress;
import org.jspecify.annotations.Nullable;

/**
 * A group that is defined under {@code groups}. An implementation decides where the members come
 * from. They may change at any time, since the engine asks again for each request. Every event loop
 * calls it, so it must be thread-safe and never block.
 */
public non-sealed interface ConfiguredGroup extends Group {
  /** Whether this address or this key is a member. */
  boolean lists(@Nullable IpAddress address, @Nullable String key);

  /** The heap that its members take. */
  long heapBytes();

  /** For {@code sluice check}, in words that follow the group's name. */
  String describe();

  /** Only a group whose members never change may answer false. */
  @Override
  default boolean mayHaveKeys() {
    return true;
  }

  @Override
  default boolean contains(Client client, @Nullable String author) {
    for (String key : client.trustedKeys()) {
      if (lists(null, key)) {
        return true;
      }
    }
    return lists(client.address(), author);
  }
}
