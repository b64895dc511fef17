package nostr.sluice.replay.judge;

import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import nostr.sluice.policy.client.Client;
import nostr.sluice.replay.input.ExportedEvent;

/**
 * Gives each author an anonymous connection of its own, so that a delayed event holds up only that
 * author's later events. A connection is kept only while an event of it waits.
 */
final class AuthorConnections {
  /** As on a live connection. An author with more events waiting opens another. */
  private static final int MAX_WAITING = 64;

  private static final class Connection {
    final Client client = Client.stranger();
    int waiting;
  }

  private final Map<String, Connection> byAuthor = new HashMap<>();
  private long waitingBytes;

  /** The event waits on its connection until the future of {@code send} completes. */
  void send(ExportedEvent event, Function<Client, Future<?>> send) {
    String author = event.message().pubkey();
    Connection connection =
        byAuthor.compute(
            author,
            (key, open) -> open == null || open.waiting == MAX_WAITING ? new Connection() : open);
    int bytes = event.bytes();
    connection.waiting++;
    waitingBytes += bytes;
    send.apply(connection.client)
        .onComplete(
            answered -> {
              waitingBytes -= bytes;
              if (--connection.waiting == 0) {
                byAuthor.remove(author, connection);
              }
            });
  }

  /** Of the messages that have no verdict yet. */
  long waitingBytes() {
    return waitingBytes;
  }
}
