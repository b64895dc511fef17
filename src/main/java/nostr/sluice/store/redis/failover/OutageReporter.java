package nostr.sluice.store.redis.failover;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.Set;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;

/** Turns the stream of failed attempts into the few reports that an operator needs. */
final class OutageReporter {
  private static final int MAX_ERRORS = 8;

  private final RedisHealthListener listener;

  /** The first word of each error that Redis gave in this outage, such as {@code LOADING}. */
  private final Set<String> errors = new HashSet<>();

  private boolean ongoing;

  OutageReporter(RedisHealthListener listener) {
    this.listener = listener;
  }

  void report(Throwable cause) {
    String text = requireNonNullElse(cause.getMessage(), cause.toString());
    String error = RedisException.replyIn(cause).split(" ", 2)[0];
    boolean newError = !error.isEmpty() && errors.size() < MAX_ERRORS && errors.add(error);
    if (!ongoing) {
      ongoing = true;
      listener.failed(text);
    } else if (newError) {
      listener.stillFailing(text);
    }
  }

  void end() {
    if (ongoing) {
      ongoing = false;
      errors.clear();
      listener.recovered();
    }
  }
}
