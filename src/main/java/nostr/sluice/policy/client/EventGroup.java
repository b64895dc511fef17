package nostr.sluice.policy.client;

import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.ClientMessage;
import org.jspecify.annotations.Nullable;

/** A group whose members are events. No client is in it, not even one that sends such an event. */
public interface EventGroup extends ConfiguredGroup {
  boolean contains(ClientMessage.WithEvent event);

  /** Also true if Sluice cannot tell. For where being a member restricts an event. */
  default boolean mayContain(ClientMessage.WithEvent event) {
    return contains(event);
  }

  @Override
  default boolean lists(@Nullable IpAddress address, @Nullable String key) {
    return false;
  }

  @Override
  default boolean mayHaveKeys() {
    return false;
  }
}
