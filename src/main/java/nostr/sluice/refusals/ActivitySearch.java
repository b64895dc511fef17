package nostr.sluice.refusals;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.nostr.Hex;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks all replicas for their {@link RecentActivity}, and answers their questions. So a refusal
 * costs Redis nothing, however many there are. Any thread may use it.
 */
public final class ActivitySearch {
  private static final Logger LOG = LoggerFactory.getLogger(ActivitySearch.class);

  private static final String QUESTION = "activity-question";
  private static final String ANSWER = "activity-answer";
  private static final String NONE = "-";
  private static final Duration TTL = ofSeconds(10);

  /** A question and its answer wait for three turns of the journal, of 250 ms each. */
  private static final Duration ANSWER_TIME = ofSeconds(1);

  /** The entries of this many replicas, the latest first. */
  public record Result(List<Activity> entries, int replicas) {}

  /** Jackson is loaded when it is first needed, on a worker thread. */
  private static final class Codec {
    static final ObjectMapper JSON =
        new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
  }

  private final Vertx vertx;
  private final RecentActivity own;
  private final ReplicaBroadcast broadcast;
  private final String replica = Hex.random(6);
  private final AtomicLong questions = new AtomicLong();

  /** By question, and then by the replica that answered. */
  private final Map<String, Map<String, String>> answers = new ConcurrentHashMap<>();

  public ActivitySearch(Vertx vertx, RecentActivity own, ReplicaBroadcast broadcast) {
    this.vertx = vertx;
    this.own = own;
    this.broadcast = broadcast;
    broadcast.subscribe(QUESTION, message -> onQuestion(message.split(" ", -1)));
    broadcast.subscribe(ANSWER, message -> onAnswer(message.split(" ", 3)));
  }

  public Future<Result> onThisReplica(RecentActivity.Query query) {
    return vertx.executeBlocking(() -> merge(query, List.of()), false);
  }

  /** Nobody knows how many replicas there are, so this always takes a second. */
  public Future<Result> onAllReplicas(RecentActivity.Query query) {
    String id = replica + "-" + questions.incrementAndGet();
    var received = new ConcurrentHashMap<String, String>();
    answers.put(id, received);
    String ip = requireNonNullElse(query.ip(), NONE);
    String pubkey = requireNonNullElse(query.pubkey(), NONE);
    broadcast.publish(QUESTION, String.join(" ", id, ip, pubkey), TTL);
    return vertx
        .timer(ANSWER_TIME.toMillis())
        .andThen(due -> answers.remove(id))
        .compose(due -> vertx.executeBlocking(() -> merge(query, received.values()), false));
  }

  private Result merge(RecentActivity.Query query, Collection<String> others)
      throws JsonProcessingException {
    var entries = new ArrayList<>(own.find(query));
    for (String answer : others) {
      entries.addAll(List.of(Codec.JSON.readValue(answer, Activity[].class)));
    }
    return new Result(RecentActivity.merged(entries.stream()), 1 + others.size());
  }

  private void onQuestion(String[] words) {
    if (words.length >= 3 && !words[0].startsWith(replica)) {
      var query = new RecentActivity.Query(words[1], words[2]);
      vertx
          .executeBlocking(() -> Codec.JSON.writeValueAsString(own.find(query)), false)
          .onComplete(
              found -> broadcast.publish(ANSWER, String.join(" ", words[0], replica, found), TTL),
              cause -> LOG.error("A look-up for another replica failed", cause));
    }
  }

  private void onAnswer(String[] words) {
    Map<String, String> awaited = answers.get(words[0]);
    if (awaited != null && words.length == 3) {
      awaited.put(words[1], words[2]);
    }
  }
}
