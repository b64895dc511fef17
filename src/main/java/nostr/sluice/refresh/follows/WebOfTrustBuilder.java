package nostr.sluice.refresh.follows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.config.source.FollowsSource;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.RefreshMemory;
import org.jspecify.annotations.Nullable;

/**
 * Builds one web of trust, a depth at a time, so that {@code max_keys} keeps the nearest keys. It
 * reads the lists of the members that the last depth added, and adds the most followed new keys.
 */
final class WebOfTrustBuilder implements NewestLists.Listener {
  /** A key as a hex string in a list. */
  private static final int AUTHOR_BYTES = 112;

  private static final int MEMBER_BYTES = 16;

  private final FollowsSource source;
  private final ListHistory history;
  private final RefreshMemory.Allocation memory;
  private final ListedGroup members = new ListedGroup("web of trust");
  private FollowerCounts counts = new FollowerCounts(false);
  private List<String> authors;
  private int depth;
  private int keysLeftOut;

  WebOfTrustBuilder(FollowsSource source, ListHistory history, RefreshMemory.Allocation memory) {
    this.source = source;
    this.history = history;
    this.memory = memory;
    authors = source.of();
  }

  ListedGroup build(NewestLists lists) throws IOException {
    authors.forEach(members::add);
    members.compact();
    for (depth = 1; depth <= source.depth() && keysLeftOut == 0; depth++) {
      counts = new FollowerCounts(depth < source.depth());
      lists.read(authors, this);
      addMostFollowed();
    }
    history.requireMostLists();
    return members;
  }

  /** How many keys {@code max_keys} cut, at the depth that filled the group. */
  int keysLeftOut() {
    return keysLeftOut;
  }

  @Override
  public void onList(String author, @Nullable FollowList list) throws IOException {
    if (depth == 1) {
      history.addRoot(author, list);
    } else {
      history.addFollowed(author, list);
    }
    if (list != null) {
      counts.add(list);
      reserve(0);
    }
  }

  @Override
  public void onBatchBytes(long bytes) throws IOException {
    reserve(bytes);
  }

  private void addMostFollowed() throws IOException {
    int minFollowers = depth == 1 ? 1 : source.minFollowers();
    int room = Math.max(0, source.maxKeys() - members.keyCount());
    boolean goesOn = depth < source.depth();
    counts.retain(minFollowers, key -> !members.lists(null, key));
    int added = Math.min(room, counts.size());
    keysLeftOut = counts.size() - added;
    reserve((long) added * (MEMBER_BYTES + (goesOn ? AUTHOR_BYTES : 0)));
    authors = new ArrayList<>();
    counts.forBest(
        added,
        key -> {
          members.add(key);
          if (goesOn) {
            authors.add(key);
          }
        });
    members.compact();
  }

  private void reserve(long extraBytes) throws IOException {
    long authorBytes = (long) AUTHOR_BYTES * authors.size();
    memory.resize(members.heapBytes() + counts.heapBytes() + authorBytes + extraBytes);
  }
}
