package nostr.sluice.testing;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;

/** A relay that holds one follow list for each author, and accepts all other traffic. */
public final class FollowListRelay implements AutoCloseable {
  /** One REQ for follow lists. */
  public record Query(TestSocket socket, String id, List<String> authors) {
    public void send(String eventJson) {
      socket.send("[\"EVENT\",\"" + id + "\"," + eventJson + "]");
    }
  }

  private final TestRelay relay = new TestRelay().withoutRecording().onMessage(this::answer);
  private final Map<String, String> lists = new ConcurrentHashMap<>();
  private volatile Predicate<Query> interceptor = query -> false;
  private volatile int maxResults = Integer.MAX_VALUE;

  /** A signed list, dated this many seconds after the epoch. */
  public static Event followList(Signer author, long createdAt, List<String> keys) {
    List<List<String>> tags = keys.stream().map(key -> List.of("p", key)).toList();
    return author.sign(3, Instant.ofEpochSecond(createdAt), tags, "");
  }

  public TestRelay server() {
    return relay;
  }

  public void store(Event list) {
    lists.put(list.pubkey(), list.json());
  }

  public void forget(Signer author) {
    lists.remove(author.pubkey());
  }

  /** Cuts each answer to this many events, without a word. */
  public void cutAnswersAt(int events) {
    maxResults = events;
  }

  /** Sees each query first. If it returns true, the query gets no other answer. */
  public void intercept(Predicate<Query> handler) {
    interceptor = handler;
  }

  @Override
  public void close() {
    relay.close();
  }

  private void answer(TestSocket client, String text) {
    var message = new JsonArray(text);
    if (message.getString(0).equals("REQ") && message.getJsonObject(2).containsKey("authors")) {
      JsonObject filter = message.getJsonObject(2);
      List<String> authors = filter.getJsonArray("authors").stream().map(String::valueOf).toList();
      var query = new Query(client, message.getString(1), authors);
      if (interceptor.test(query)) {
        return;
      }
      authors.stream()
          .map(lists::get)
          .filter(Objects::nonNull)
          .limit(Math.min(maxResults, filter.getInteger("limit")))
          .forEach(query::send);
    }
    TestRelay.accept(client, text);
  }
}
