package nostr.sluice.refresh.follows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import nostr.sluice.refresh.fetch.RefreshMemory;
import org.jspecify.annotations.Nullable;

/** Reads each author's newest follow list from several relays, one batch of authors at a time. */
final class NewestLists implements AutoCloseable {
  /** Such a REQ has 7 kB, and asks for fewer events than the usual limit of 500. */
  private static final int BATCH_AUTHORS = 100;

  /** Takes what was found. */
  interface Listener {
    /** Is called once for each author. The list is null if no relay has one. */
    void onList(String author, @Nullable FollowList list) throws IOException;

    /** Is told the heap that the lists of a batch take, whenever that grows. */
    default void onBatchBytes(long bytes) throws IOException {}
  }

  private final List<RelayListReader> relays;
  private final List<RelayListReader> working;
  private final boolean needsAllRelays;
  private @Nullable String relayFailure;

  /** Unless it needs all relays, it goes on without those that fail, while one is left. */
  NewestLists(List<RelayListReader> relays, boolean needsAllRelays) {
    this.relays = relays;
    this.working = new ArrayList<>(relays);
    this.needsAllRelays = needsAllRelays;
  }

  void read(List<String> authors, Listener listener) throws IOException {
    for (int from = 0; from < authors.size(); from += BATCH_AUTHORS) {
      List<String> batch = authors.subList(from, Math.min(authors.size(), from + BATCH_AUTHORS));
      var newest = new HashMap<String, FollowList>();
      for (RelayListReader relay : List.copyOf(working)) {
        readBatch(relay, batch, newest, listener);
      }
      for (String author : batch) {
        listener.onList(author, newest.get(author));
      }
    }
  }

  /** Why a relay was left out; null if none was. */
  @Nullable String relayFailure() {
    return relayFailure;
  }

  int oversizedLists() {
    return relays.stream().mapToInt(RelayListReader::oversizedLists).max().orElse(0);
  }

  @Override
  public void close() {
    relays.forEach(RelayListReader::close);
  }

  private void readBatch(
      RelayListReader relay, List<String> batch, Map<String, FollowList> newest, Listener listener)
      throws IOException {
    try {
      relay.read(
          batch,
          event -> {
            newest.merge(
                event.pubkey(),
                new FollowList(event),
                (old, list) -> list.replaces(old) ? list : old);
            listener.onBatchBytes(newest.values().stream().mapToLong(FollowList::heapBytes).sum());
          });
    } catch (RefreshMemory.Exhausted e) {
      throw e;
    } catch (IOException e) {
      relayFailure = relay + ": " + e.getMessage();
      relay.close();
      working.remove(relay);
      if (needsAllRelays || working.isEmpty()) {
        throw new IOException(relayFailure, e);
      }
    }
  }
}
