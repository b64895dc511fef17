package nostr.sluice.refresh.follows;

import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import java.io.IOException;

/**
 * How a REQ ended.
 *
 * @param reason for a refusal, in words that are safe to log
 */
record QueryResult(Outcome outcome, String reason) {
  static final QueryResult COMPLETE = new QueryResult(Outcome.COMPLETE, "");
  static final QueryResult RATE_LIMITED = new QueryResult(Outcome.RATE_LIMITED, "");

  private static final int MAX_REASON_CHARS = 200;

  enum Outcome {
    COMPLETE,
    RATE_LIMITED,
    /** One message of the answer was over the size limit. */
    TOO_LARGE,
    /** By a CLOSED, by a NOTICE, or by the end of the connection. */
    REFUSED
  }

  static QueryResult refused(String reason) {
    String start = reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS));
    return new QueryResult(Outcome.REFUSED, start.replaceAll("\\p{C}", " "));
  }

  /** Netty reports a frame that is too large, and Vert.x a message of several frames. */
  static QueryResult ofFailure(IOException failure) {
    String message = String.valueOf(failure.getMessage());
    boolean tooLarge =
        failure.getCause() instanceof CorruptedWebSocketFrameException frame
            ? frame.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG)
            : message.startsWith("Cannot process text frame of size");
    return tooLarge ? new QueryResult(Outcome.TOO_LARGE, "") : refused(message);
  }
}
