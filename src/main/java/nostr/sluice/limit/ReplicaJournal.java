package nostr.sluice.limit;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A list of short texts that all replicas add to, and that each reads in the same order. */
public interface ReplicaJournal {
  int PAGE = 500;

  /** A text that is already there moves to the end. */
  record Post(String text, Duration ttl) {}

  /** Serial numbers rise, and follow the time in microseconds. */
  record Entry(long serial, String text) {
    Instant postedAt() {
      return Instant.ofEpochMilli(serial / 1000);
    }
  }

  /**
   * A part of the journal.
   *
   * @param generation changes when the journal is lost and begun again; empty while there is none
   */
  record Page(String generation, List<Entry> entries) {}

  /**
   * Adds at most a {@link #PAGE} of posts, and returns at most a page of what follows a serial
   * number.
   */
  Future<Page> exchange(List<Post> posts, long after);
}
