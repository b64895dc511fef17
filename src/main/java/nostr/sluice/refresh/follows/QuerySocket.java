package nostr.sluice.refresh.follows;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketConnectOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.nostr.Verb;
import nostr.sluice.refresh.fetch.BlockingStream;
import nostr.sluice.refresh.fetch.Deadline;
import org.jspecify.annotations.Nullable;

/** A connection to a relay that sends one REQ at a time, and blocks until it is answered. */
final class QuerySocket implements AutoCloseable {
  private static final Duration RESPONSE_TIMEOUT = Duration.ofSeconds(10);

  /** Many relays refuse a REQ with a NOTICE alone. */
  private static final Duration TIMEOUT_AFTER_NOTICE = Duration.ofSeconds(2);

  /** nostream drops what arrives in the first moment after the upgrade, so that is sent again. */
  private static final Duration RESEND_AFTER = Duration.ofMillis(500);

  private static final Duration MAX_QUERY_TIME = Duration.ofMinutes(2);
  private static final int MAX_RESENDS = 3;
  private static final Pattern EVENT = Pattern.compile("\\s*\\[\\s*\"EVENT\"\\s*,\\s*\"([^\"]*)\"");

  /** Takes the events of an answer, which are not verified yet. */
  interface EventHandler {
    void accept(ClientMessage.WithEvent event) throws IOException;
  }

  private final WebSocket socket;
  private final BlockingStream<String> messages;
  private int resendsLeft = MAX_RESENDS;
  private int queries;
  private String id = "";
  private @Nullable String notice;
  private boolean closed;

  private QuerySocket(WebSocket socket) {
    this.socket = socket;
    messages = new BlockingStream<>(socket, socket::pause, socket::resume);
    socket.textMessageHandler(messages::add);
  }

  static QuerySocket open(WebSocketClient client, FollowRelay relay) throws IOException {
    var handshake =
        new WebSocketConnectOptions(relay.handshake()).setTimeout(RESPONSE_TIMEOUT.toMillis());
    Future<QuerySocket> opening = client.connect(handshake).map(QuerySocket::new);
    try {
      return new Deadline(RESPONSE_TIMEOUT).await(opening);
    } catch (IOException e) {
      opening.onSuccess(QuerySocket::close);
      throw e;
    }
  }

  /** Throws if the relay is silent, or never ends its answer. */
  QueryResult query(String filter, EventHandler events) throws IOException {
    id = "sluice-follows-" + ++queries;
    notice = null;
    String request = "[\"REQ\",\"" + id + "\"," + filter + "]";
    socket.writeTextMessage(request);
    var deadline = new Deadline(MAX_QUERY_TIME);
    Optional<QueryResult> result = Optional.empty();
    while (result.isEmpty()) {
      deadline.check();
      Optional<String> next;
      try {
        next = messages.poll(new Deadline(nextTimeout()));
      } catch (IOException e) {
        close();
        return QueryResult.ofFailure(e);
      }
      if (next.isEmpty()) {
        result = onTimeout(request);
      } else if (!takeEvent(next.get(), events)) {
        result = onMessage(RelayMessage.parse(next.get().getBytes(UTF_8)));
      }
    }
    resendsLeft = 0;
    return result.get();
  }

  boolean isClosed() {
    return closed || messages.hasEnded();
  }

  @Override
  public void close() {
    closed = true;
    socket.close();
  }

  /** A NOTICE during the first query may be a greeting. */
  private Duration nextTimeout() {
    if (resendsLeft > 0) {
      return RESEND_AFTER;
    }
    return notice != null && queries > 1 ? TIMEOUT_AFTER_NOTICE : RESPONSE_TIMEOUT;
  }

  private Optional<QueryResult> onTimeout(String request) throws IOException {
    if (resendsLeft > 0 && !isClosed()) {
      resendsLeft--;
      socket.writeTextMessage(request);
      return Optional.empty();
    }
    if (notice == null && !isClosed()) {
      throw new IOException("it was silent for " + RESPONSE_TIMEOUT.toSeconds() + "s");
    }
    return Optional.of(QueryResult.refused(notice == null ? "it closed the connection" : notice));
  }

  private Optional<QueryResult> onMessage(RelayMessage message) {
    boolean isNotice = message.type() == RelayMessage.Type.NOTICE;
    if (!isNotice && !message.id().equals(id)) {
      return Optional.empty();
    } else if (message.isRateLimit()) {
      return Optional.of(QueryResult.RATE_LIMITED);
    } else if (isNotice) {
      notice = message.text();
      return Optional.empty();
    } else if (message.type() == RelayMessage.Type.READ_DONE) {
      socket.writeTextMessage(MessageWriter.close(Verb.CLOSE, id));
      return Optional.of(QueryResult.COMPLETE);
    }
    return Optional.of(QueryResult.refused(message.text()));
  }

  /** False if the message is no EVENT. Without its subscription id, it has a client's form. */
  private boolean takeEvent(String text, EventHandler events) throws IOException {
    Matcher start = EVENT.matcher(text);
    if (!start.lookingAt()) {
      return false;
    }
    resendsLeft = 0;
    byte[] asClient = ("[\"EVENT\"" + text.substring(start.end())).getBytes(UTF_8);
    if (start.group(1).equals(id)
        && ClientMessage.parse(asClient) instanceof ClientMessage.WithEvent event) {
      events.accept(event);
    }
    return true;
  }
}
