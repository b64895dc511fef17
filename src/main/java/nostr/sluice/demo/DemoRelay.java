package nostr.sluice.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.MessageWriter;

/** Just enough of a relay to try a client on. It keeps the newest events, and limits nothing. */
public final class DemoRelay {
  private static final int MAX_EVENTS = 1_000;
  private static final int MAX_MESSAGE = 1 << 20;

  private final Vertx vertx;
  private final Deque<JsonObject> events = new ArrayDeque<>();
  private final Map<ServerWebSocket, Map<String, List<DemoFilter>>> subscriptions = new HashMap<>();
  private final AtomicInteger received = new AtomicInteger();

  public DemoRelay(Vertx vertx) {
    this.vertx = vertx;
  }

  /** Returns the port, on loopback. */
  public Future<Integer> listen() {
    return vertx
        .createHttpServer(
            new HttpServerOptions()
                .setMaxWebSocketFrameSize(MAX_MESSAGE)
                .setMaxWebSocketMessageSize(MAX_MESSAGE))
        .webSocketHandler(this::serve)
        .requestHandler(DemoRelay::serveRelayInfo)
        .listen(0, "127.0.0.1")
        .map(HttpServer::actualPort);
  }

  int eventsReceived() {
    return received.get();
  }

  private static void serveRelayInfo(HttpServerRequest request) {
    request
        .response()
        .putHeader("Content-Type", "application/nostr+json")
        .putHeader("Access-Control-Allow-Origin", "*")
        .putHeader("Access-Control-Allow-Headers", "*")
        .putHeader("Access-Control-Allow-Methods", "GET")
        .end(
            JsonObject.of("name", "Sluice's demo relay", "supported_nips", JsonArray.of(1, 11))
                .encode());
  }

  private void serve(ServerWebSocket client) {
    var filtersById = new HashMap<String, List<DemoFilter>>();
    subscriptions.put(client, filtersById);
    client.closeHandler(closed -> subscriptions.remove(client));
    client.exceptionHandler(broken -> client.close());
    client.textMessageHandler(
        text -> {
          try {
            var message = new JsonArray(text);
            switch (message.getString(0)) {
              case "EVENT" -> store(client, text, message.getJsonObject(1));
              case "REQ" -> filtersById.put(message.getString(1), query(client, message));
              case "CLOSE" -> filtersById.remove(message.getString(1));
              default ->
                  client.writeTextMessage(
                      MessageWriter.notice("the demo relay knows EVENT, REQ and CLOSE"));
            }
          } catch (RuntimeException malformed) {
            client.writeTextMessage(MessageWriter.notice("invalid: malformed message"));
          }
        });
  }

  private void store(ServerWebSocket client, String text, JsonObject event) {
    received.incrementAndGet();
    boolean valid =
        ClientMessage.parse(text.getBytes(UTF_8)) instanceof ClientMessage.WithEvent parsed
            && parsed.verified().isPresent();
    client.writeTextMessage(
        MessageWriter.ok(event.getString("id"), valid, valid ? "" : "invalid: bad signature"));
    if (!valid || events.contains(event)) {
      return;
    }
    events.addFirst(event);
    if (events.size() > MAX_EVENTS) {
      events.removeLast();
    }
    subscriptions.forEach(
        (reader, filtersById) ->
            filtersById.forEach(
                (id, filters) -> {
                  if (filters.stream().anyMatch(filter -> filter.matches(event))) {
                    reader.writeTextMessage(JsonArray.of("EVENT", id, event).encode());
                  }
                }));
  }

  private List<DemoFilter> query(ServerWebSocket client, JsonArray request) {
    String id = request.getString(1);
    List<DemoFilter> filters =
        IntStream.range(2, request.size())
            .mapToObj(i -> new DemoFilter(request.getJsonObject(i)))
            .toList();
    filters.stream()
        .flatMap(filter -> events.stream().filter(filter::matches).limit(filter.limit()))
        .distinct()
        .forEach(event -> client.writeTextMessage(JsonArray.of("EVENT", id, event).encode()));
    client.writeTextMessage(JsonArray.of("EOSE", id).encode());
    return filters;
  }
}
