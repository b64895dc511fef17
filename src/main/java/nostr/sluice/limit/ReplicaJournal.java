package nostr.sluice.limit;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A log of short texts that all replicas append to, and that each reads in the same order. */
public interface ReplicaJournal {
  int PAGE_SIZE = 500;

  /** A text to append. If the journal already has it, it moves to the end. */
  record Post(String text, Duration ttl) {}

  /** A text that was read. Serial numbers rise, and follow the time in microseconds. */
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

  /** Appends up to a page of posts, and returns up to a page of entries after a serial number. */
  Future<Page> appendAndRead(List<Post> posts, long after);
}
