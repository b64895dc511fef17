package nostr.sluice.policy.client;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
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

  /** How many entries it has, for the page and the metrics. Empty if it is not a list. */
  default OptionalLong size() {
    return OptionalLong.empty();
  }

  /** When its entries were read, or last confirmed by their source. Its age counts from then. */
  default Optional<Instant> loadedAt() {
    return Optional.empty();
  }

  /** False while it waits for its first members. */
  default boolean isLoaded() {
    return true;
  }

  /** What is doubtful about its members now, in words that follow the group's name. */
  default Optional<String> warning() {
    return Optional.empty();
  }

  /** Why its last refresh failed. Empty if that worked, or if it is never refreshed. */
  default Optional<String> failure() {
    return Optional.empty();
  }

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
