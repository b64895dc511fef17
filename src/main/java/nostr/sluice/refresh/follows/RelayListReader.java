package nostr.sluice.refresh.follows;

import io.vertx.core.http.WebSocketClient;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.nostr.Event;
import nostr.sluice.refresh.fetch.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Reads verified follow lists from one relay. It asks for fewer authors after a refusal, and waits
 * after a rate limit. A relay may cut an answer short without a word, so it asks again for the
 * missing authors until an answer brings none of them.
 */
final class RelayListReader implements AutoCloseable {
  /** The waits double from a second, so together they outlast a limit per minute. */
  private static final int MAX_RATE_LIMIT_WAITS = 6;

  /** Takes each verified list of an author that was asked for, also an outdated one. */
  interface ListHandler {
    void accept(Event list) throws IOException;
  }

  private final WebSocketClient client;
  private final FollowRelay relay;
  private final Deadline deadline;
  private final long since;
  private @Nullable QuerySocket socket;
  private int maxAuthors = Integer.MAX_VALUE;
  private int rateLimitWaits;
  private int oversizedLists;

  /** It asks only for lists from {@code since} on, in Unix seconds, unless that is 0. */
  RelayListReader(WebSocketClient client, FollowRelay relay, Deadline deadline, long since) {
    this.client = client;
    this.relay = relay;
    this.deadline = deadline;
    this.since = since;
  }

  void read(List<String> authors, ListHandler lists) throws IOException {
    deadline.check();
    if (authors.size() > maxAuthors) {
      readInHalves(authors, lists);
      return;
    }
    var answered = new HashSet<String>();
    QueryResult result = query(authors, answered, lists);
    switch (result.outcome()) {
      case COMPLETE -> {
        rateLimitWaits = 0;
        if (!answered.isEmpty() && answered.size() < authors.size()) {
          read(authors.stream().filter(author -> !answered.contains(author)).toList(), lists);
        }
      }
      case RATE_LIMITED -> {
        if (rateLimitWaits == MAX_RATE_LIMIT_WAITS) {
          throw new IOException("it kept refusing with a rate limit");
        }
        deadline.sleep(Duration.ofSeconds(1L << rateLimitWaits++));
        read(authors, lists);
      }
      case TOO_LARGE -> {
        if (authors.size() == 1) {
          oversizedLists++;
        } else {
          readInHalves(authors, lists);
        }
      }
      case REFUSED -> {
        if (authors.size() == 1) {
          throw new IOException("it did not answer a REQ: " + result.reason());
        }
        maxAuthors = (authors.size() + 1) / 2;
        readInHalves(authors, lists);
      }
    }
  }

  /** How many lists were skipped for their size. */
  int oversizedLists() {
    return oversizedLists;
  }

  @Override
  public void close() {
    if (socket != null) {
      socket.close();
    }
  }

  @Override
  public String toString() {
    return relay.upstream().toString();
  }

  private void readInHalves(List<String> authors, ListHandler lists) throws IOException {
    read(authors.subList(0, authors.size() / 2), lists);
    read(authors.subList(authors.size() / 2, authors.size()), lists);
  }

  private QueryResult query(List<String> authors, Set<String> answered, ListHandler lists)
      throws IOException {
    if (socket == null || socket.isClosed()) {
      socket = QuerySocket.open(client, relay);
    }
    return socket.query(
        filter(authors),
        message -> {
          boolean wanted = message.kind() == FollowList.KIND && authors.contains(message.pubkey());
          Optional<Event> list = wanted ? message.verified() : Optional.empty();
          if (list.isPresent()) {
            answered.add(message.pubkey());
            lists.accept(list.get());
          }
        });
  }

  /** Only a limit makes every relay send the newest first. It leaves room for outdated lists. */
  private String filter(List<String> authors) {
    int limit = 10 + 2 * authors.size();
    var filter =
        JsonObject.of("kinds", List.of(FollowList.KIND), "authors", authors, "limit", limit);
    return (since == 0 ? filter : filter.put("since", since)).encode();
  }
}
