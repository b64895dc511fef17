package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisAddress;

/** Connections to a few of the servers that know the layout. Those that answer are kept. */
final class DiscoveryConnections {
  private final Function<RedisAddress, PipelinedConnection> dial;
  private final Function<PipelinedConnection, Future<SlotMap>> request;
  private final Map<RedisAddress, PipelinedConnection> answering = new HashMap<>();
  private boolean closed;

  DiscoveryConnections(
      Function<RedisAddress, PipelinedConnection> dial,
      Function<PipelinedConnection, Future<SlotMap>> request) {
    this.dial = dial;
    this.request = request;
  }

  /** Asks those that answered before, and makes up the number with others picked at random. */
  List<Future<SlotMap>> ask(int opinions, Collection<RedisAddress> candidates) {
    return Stream.concat(shuffled(answering.keySet()), shuffled(candidates))
        .distinct()
        .limit(opinions)
        .map(this::ask)
        .toList();
  }

  void close() {
    closed = true;
    List.copyOf(answering.values()).forEach(PipelinedConnection::close);
  }

  private Future<SlotMap> ask(RedisAddress server) {
    PipelinedConnection guide =
        answering.containsKey(server) ? answering.get(server) : connect(server);
    return request
        .apply(guide)
        .andThen(
            answer -> {
              if (answer.failed()
                  || closed
                  || answering.computeIfAbsent(server, s -> guide) != guide) {
                guide.close();
              }
            });
  }

  private PipelinedConnection connect(RedisAddress server) {
    PipelinedConnection guide = dial.apply(server);
    guide.failure().onFailure(cause -> answering.remove(server, guide));
    return guide;
  }

  private static Stream<RedisAddress> shuffled(Collection<RedisAddress> servers) {
    var copy = new ArrayList<>(servers);
    Collections.shuffle(copy);
    return copy.stream();
  }
}
