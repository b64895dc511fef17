package nostr.sluice.limit;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import nostr.sluice.limit.ReplicaJournal.Entry;
import nostr.sluice.limit.ReplicaJournal.Page;
import nostr.sluice.limit.ReplicaJournal.Post;

/**
 * Sends messages to all replicas: to this one at once, and to the others through a {@link
 * ReplicaJournal}. What could not be sent waits for the next {@link #sync}. Any thread may use it.
 *
 * <p>A replica also receives its own messages again, and may receive any message late. So a message
 * must be safe to repeat.
 */
public final class ReplicaBroadcast {
  private static final int MAX_UNSENT = 10_000;

  private final Map<String, BiConsumer<String, Instant>> listeners = new ConcurrentHashMap<>();
  private final Map<String, Supplier<Stream<Post>>> states = new ConcurrentHashMap<>();
  private final Deque<Post> unsent = new ArrayDeque<>();
  private final Deque<Iterator<Post>> resending = new ArrayDeque<>();
  private final AtomicLong stateMessages = new AtomicLong();
  private boolean mustResend;
  private boolean mustResendOnceRead;
  private String generation = "";
  private long lastSerial;

  /** A topic is one word, and has one listener. Messages on other topics are skipped. */
  public void subscribe(String topic, Consumer<String> listener) {
    listeners.put(topic, (message, postedAt) -> listener.accept(message));
  }

  /**
   * Listens to a topic whose messages add up to a state. The listener is also told when each was
   * posted.
   *
   * @param state gives the messages that make up the state now; they are all sent if any may be
   *     lost
   */
  public void subscribeToState(
      String topic, BiConsumer<String, Instant> listener, Supplier<Stream<Post>> state) {
    listeners.put(topic, listener);
    states.put(topic, state);
  }

  /** Replicas that start within the TTL receive it too. */
  public synchronized void publish(String topic, String message, Duration ttl) {
    Post post = onTopic(topic, new Post(message, ttl));
    if (unsent.size() == MAX_UNSENT) {
      unsent.remove();
      mustResend = true;
    }
    unsent.add(post);
    deliver(post.text(), Instant.now());
  }

  /** The messages that make up the state of a topic now, as {@link #restore} takes them. */
  public Stream<String> stateOf(String topic) {
    return requireNonNull(states.get(topic)).get().map(post -> onTopic(topic, post).text());
  }

  /** Rises whenever the state of any topic may have changed. */
  public long stateVersion() {
    return stateMessages.get();
  }

  /** Delivers a message that was saved before a restart. */
  public synchronized void restore(String text) {
    deliver(text, Instant.now());
    resendState();
  }

  /** Sends all state again, after reading the journal, which may have something newer. */
  public synchronized void resendState() {
    mustResendOnceRead = true;
  }

  /** Sends and reads until both are done, or the journal fails. The future succeeds either way. */
  public synchronized Future<Void> sync(ReplicaJournal journal) {
    queueState();
    List<Post> posts = unsent.stream().limit(ReplicaJournal.PAGE_SIZE).toList();
    return journal
        .appendAndRead(posts, lastSerial)
        .compose(
            page -> applyPage(posts, page) ? sync(journal) : Future.succeededFuture(),
            outage -> resendAfterOutage());
  }

  /** The journal may come back from an outage without its latest entries. */
  private synchronized Future<Void> resendAfterOutage() {
    mustResend = true;
    return Future.succeededFuture();
  }

  /** A page at a time, since a state can be large. */
  private void queueState() {
    if (mustResend) {
      mustResend = false;
      resending.clear();
      states.forEach(
          (topic, state) ->
              resending.add(state.get().map(post -> onTopic(topic, post)).iterator()));
    }
    while (!resending.isEmpty() && unsent.size() < ReplicaJournal.PAGE_SIZE) {
      if (resending.element().hasNext()) {
        unsent.add(resending.element().next());
      } else {
        resending.remove();
      }
    }
  }

  /** Returns whether there is more to do. */
  private synchronized boolean applyPage(List<Post> sent, Page page) {
    sent.forEach(unsent::remove);
    mustResend |= !generation.isEmpty() && !generation.equals(page.generation());
    generation = page.generation();
    for (Entry entry : page.entries()) {
      if (entry.serial() > lastSerial) {
        lastSerial = entry.serial();
        deliver(entry.text(), entry.postedAt());
      }
    }
    boolean moreToRead = page.entries().size() == ReplicaJournal.PAGE_SIZE;
    if (mustResendOnceRead && !moreToRead) {
      mustResendOnceRead = false;
      mustResend = true;
    }
    return mustResend || !resending.isEmpty() || !unsent.isEmpty() || moreToRead;
  }

  private static Post onTopic(String topic, Post post) {
    return new Post(topic + " " + post.text(), post.ttl());
  }

  private void deliver(String text, Instant postedAt) {
    String[] parts = text.split(" ", 2);
    BiConsumer<String, Instant> listener = listeners.get(parts[0]);
    if (listener != null && parts.length == 2) {
      listener.accept(parts[1], postedAt);
      if (states.containsKey(parts[0])) {
        stateMessages.incrementAndGet();
      }
    }
  }
}
