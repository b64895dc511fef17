package nostr.sluice.config.source;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import nostr.sluice.limit.Durations;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ListedGroup;
import org.jspecify.annotations.Nullable;

/**
 * A group whose members a running Sluice fetches again and again. Loading a config only makes this
 * object, and fetches nothing.
 */
public final class RefreshedGroup implements ConfiguredGroup {
  private final String name;
  private final GroupSource source;
  private final Duration period;
  private volatile AtomicReference<GroupState> state;

  public RefreshedGroup(String name, GroupSource source, Duration period) {
    this.name = name;
    this.source = source;
    this.period = period;
    var members = new ListedGroup(name);
    source.initialKeys().forEach(members::add);
    members.compact();
    state = new AtomicReference<>(GroupState.notLoaded(members));
  }

  public GroupSource source() {
    return source;
  }

  /** The time from the end of one refresh to the start of the next. */
  public Duration period() {
    return period;
  }

  public GroupState state() {
    return requireNonNull(state.get());
  }

  public void setState(GroupState next) {
    state.set(next);
  }

  /** From now on both have one state, since open connections may still use the earlier config. */
  public void shareStateOf(RefreshedGroup earlier) {
    state = earlier.state;
  }

  public boolean sharesStateWith(RefreshedGroup other) {
    return state == other.state;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean lists(@Nullable IpAddress address, @Nullable String key) {
    return state().members().lists(address, key);
  }

  @Override
  public long heapBytes() {
    return state().members().heapBytes();
  }

  @Override
  public OptionalLong size() {
    return state().members().size();
  }

  @Override
  public Optional<Instant> loadedAt() {
    return Optional.ofNullable(state().loadedAt());
  }

  @Override
  public boolean isLoaded() {
    return loadedAt().isPresent();
  }

  @Override
  public Optional<String> warning() {
    return Optional.ofNullable(state().warning());
  }

  @Override
  public Optional<String> failure() {
    return Optional.ofNullable(state().failure());
  }

  @Override
  public String describe() {
    return "holds %s, refreshed every %s; until its first load it %s, and Sluice is not ready"
        .formatted(
            source.describe(),
            Durations.format(period),
            source.initialKeys().isEmpty() ? "is empty" : "holds only the keys in `of`");
  }
}
