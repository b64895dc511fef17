package nostr.sluice.refresh.follows;

import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicBoolean;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.config.source.FollowsSource;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.Deadline;
import nostr.sluice.refresh.fetch.MemberFetcher;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.refresh.fetch.Snapshot;
import org.jspecify.annotations.Nullable;

/** Fetches the members of a {@code follows} group. */
public final class FollowsFetcher implements MemberFetcher {
  /** A list of about 14,000 keys. It bounds what one followed key can add. */
  private static final int MAX_MESSAGE_BYTES = 1 << 20;

  private static final Duration TIMEOUT = Duration.ofMinutes(30);

  /** How much older than the last refresh a new list may claim to be, and be noticed early. */
  private static final Duration CLOCK_SKEW = Duration.ofHours(1);

  private final WebSocketClient client;
  private final FollowsSource source;
  private final List<FollowRelay> relays;

  /** The client must have the {@link #clientOptions}. */
  public FollowsFetcher(WebSocketClient client, FollowsSource source, List<Route> routes) {
    this.client = client;
    this.source = source;
    this.relays = FollowRelay.of(source, routes);
  }

  public static WebSocketClientOptions clientOptions() {
    return RelayRequests.clientOptions()
        .setMaxFrameSize(MAX_MESSAGE_BYTES)
        .setMaxMessageSize(MAX_MESSAGE_BYTES);
  }

  @Override
  public String sourceId() {
    List<String> relayIds = relays.stream().map(FollowRelay::id).toList();
    return Sha256.hex(
        List.of(source.of(), source.depth(), source.minFollowers(), source.maxKeys(), relayIds)
            .toString());
  }

  /** A first load does without a relay that fails, since some members are better than none. */
  @Override
  public Snapshot fetch(@Nullable Snapshot last, RefreshMemory.Allocation memory)
      throws IOException {
    var history = new ListHistory(last == null ? Map.of() : last.versions());
    var builder = new WebOfTrustBuilder(source, history, memory);
    try (var lists = new NewestLists(readers(0), last != null)) {
      ListedGroup members = builder.build(lists);
      if (last != null && hasFollows(last.members()) && !hasFollows(members)) {
        throw new IOException("the follow lists of the keys in `of` are suddenly empty");
      }
      String warning = warning(members, builder.keysLeftOut(), lists.oversizedLists());
      return new Snapshot(
          members, Instant.now(), history.versions(), warning, lists.relayFailure());
    }
  }

  /** Whether a key in {@code of} has a new list. */
  @Override
  public boolean hasChangedSince(Snapshot last) throws IOException {
    var history = new ListHistory(last.versions());
    var changed = new AtomicBoolean();
    long since = hasFollows(last.members()) ? last.time().minus(CLOCK_SKEW).getEpochSecond() : 0;
    try (var lists = new NewestLists(readers(since), true)) {
      lists.read(
          source.of(),
          (author, list) -> {
            if (list != null && history.isNew(author, list)) {
              changed.set(true);
            }
          });
    }
    return changed.get();
  }

  private List<RelayListReader> readers(long since) {
    var deadline = new Deadline(TIMEOUT);
    return relays.stream()
        .map(relay -> new RelayListReader(client, relay, deadline, since))
        .toList();
  }

  private boolean hasFollows(ListedGroup members) {
    return members.keyCount() > source.of().size();
  }

  private @Nullable String warning(ListedGroup members, int keysLeftOut, int oversizedLists) {
    var warning = new StringJoiner(", and ");
    if (keysLeftOut > 0) {
      warning.add(
          "is cut to its max_keys of %d, which leaves out %d or more keys"
              .formatted(source.maxKeys(), keysLeftOut));
    } else if (!hasFollows(members)) {
      warning.add("holds only the keys in `of`, since the relays have no follows of theirs");
    }
    if (oversizedLists > 0) {
      warning.add("skips follow lists of over 1 MiB (%d found)".formatted(oversizedLists));
    }
    return warning.length() == 0 ? null : warning.toString();
  }
}
