package nostr.sluice.store.redis.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.vertx.redis.client.Response;
import java.nio.channels.ClosedChannelException;
import java.util.Optional;
import nostr.sluice.net.Endpoint;

/** A failed call to Redis, worded for the log. It has no stack trace: an outage makes many. */
public final class RedisException extends Exception {
  private static final long serialVersionUID = 1;

  /** Starts the error that {@code lua/read_if_valid.lua} makes. The key follows. */
  private static final String BAD_KEY = "BADKEY ";

  private final String reply;

  public RedisException(String message) {
    this(message, "");
  }

  private RedisException(String message, String reply) {
    super(message, null, false, false);
    this.reply = reply;
  }

  public static RedisException at(Endpoint server, String what) {
    return new RedisException(server + ": " + what);
  }

  static RedisException at(Endpoint server, Throwable cause) {
    String text = requireNonNullElse(cause.getMessage(), cause.toString());
    // Vert.x reports a lost connection as an error reply.
    if (text.equals("CONNECTION_CLOSED") || cause instanceof ClosedChannelException) {
      return at(server, "connection closed");
    }
    if (text.contains("Connection refused")) {
      return at(server, "connection refused");
    }
    if (cause instanceof Response) {
      // Vert.x reads an error byte by byte, and a route's name in a key may be UTF-8.
      return text.startsWith(BAD_KEY)
          ? badKey(new String(text.substring(BAD_KEY.length()).getBytes(ISO_8859_1), UTF_8))
          : new RedisException(server + ": " + text, text);
    }
    // TLS wraps the reason, such as a name that the certificate lacks.
    Throwable inner = cause.getCause();
    String reason = inner == null ? null : inner.getMessage();
    return at(server, reason == null || text.contains(reason) ? text : text + ": " + reason);
  }

  public static RedisException badKey(String key) {
    return new RedisException(
        "the key " + key + " holds something that Sluice did not write", BAD_KEY + key);
  }

  /** The same failure, with what the operator can do about it. */
  public static RedisException withHint(Throwable cause, String hint) {
    return new RedisException(cause.getMessage() + " (" + hint + ")", replyIn(cause));
  }

  /** The key, if a call failed only because of what one key holds. */
  public static Optional<String> badKeyIn(Throwable cause) {
    return Optional.of(replyIn(cause))
        .filter(reply -> reply.startsWith(BAD_KEY))
        .map(reply -> reply.substring(BAD_KEY.length()));
  }

  /** Redis's own error, such as {@code MOVED 3999 10.0.0.7:6379}; empty if it sent none. */
  public static String replyIn(Throwable cause) {
    return cause instanceof RedisException failure ? failure.reply : "";
  }
}
