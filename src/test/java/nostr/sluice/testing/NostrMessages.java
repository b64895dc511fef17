package nostr.sluice.testing;

import static java.util.stream.Collectors.toMap;

import io.vertx.core.json.JsonArray;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;

/** Really signed messages, and the answers to expect. */
public final class NostrMessages {
  private static final AtomicLong SERIAL = new AtomicLong();

  private NostrMessages() {}

  public static String note(Signer author) {
    return event(author, 1);
  }

  /** Each call makes another event. */
  public static String event(Signer author, int kind) {
    return event(author.sign(kind, Instant.now(), List.of(), "number " + SERIAL.incrementAndGet()));
  }

  public static String event(Event event) {
    return "[\"EVENT\"," + event.json() + "]";
  }

  public static String auth(Signer key, String challenge) {
    return auth(key, challenge, "wss://relay.example.com", Instant.now());
  }

  public static String auth(Signer key, String challenge, String relay, Instant at) {
    var tags = List.of(List.of("relay", relay), List.of("challenge", challenge));
    return "[\"AUTH\"," + key.sign(22242, at, tags, "").json() + "]";
  }

  /** The same message with a signature that does not verify. */
  public static String forged(String message) {
    return message.replaceFirst("\"sig\":\"[0-9a-f]{16}", "\"sig\":\"0123456789abcdef");
  }

  public static String req(String id) {
    return "[\"REQ\",\"" + id + "\",{}]";
  }

  public static String close(String id) {
    return "[\"CLOSE\",\"" + id + "\"]";
  }

  public static String eose(String id) {
    return "[\"EOSE\",\"" + id + "\"]";
  }

  public static String idOf(String eventMessage) {
    return new JsonArray(eventMessage).getJsonObject(1).getString("id");
  }

  public static String ok(String eventMessage) {
    return JsonArray.of("OK", idOf(eventMessage), true, "").encode();
  }

  public static String refused(String eventMessage, String reason) {
    return JsonArray.of("OK", idOf(eventMessage), false, reason).encode();
  }

  public static List<String> many(int count, IntFunction<String> message) {
    return IntStream.range(0, count).mapToObj(message).toList();
  }

  /** "ok" for an answer that is no refusal; else the reason's prefix, such as "rate-limited". */
  public static String outcome(String answer) {
    var message = new JsonArray(answer);
    boolean refusal =
        List.of("CLOSED", "NEG-ERR", "NOTICE").contains(message.getString(0))
            || message.contains(false);
    return refusal ? message.getString(message.size() - 1).split(":", -1)[0] : "ok";
  }

  /** How many answers had each {@link #outcome}. */
  public static Map<String, Integer> outcomes(List<String> answers) {
    return answers.stream().collect(toMap(NostrMessages::outcome, answer -> 1, Integer::sum));
  }
}
