package nostr.sluice.admin.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestSocket;

/** What the API said to one request. */
record ApiResponse(int status, JsonObject json) {

  /** As an operator would ask, such as {@code GET /api/status}. */
  static ApiResponse to(RunningSluice sluice, String request) {
    return to(sluice, request, "");
  }

  static ApiResponse to(RunningSluice sluice, String request, String body) {
    return withHeaders(
        sluice, request, body, "Host: localhost", "Authorization: Bearer " + RunningSluice.TOKEN);
  }

  static ApiResponse withHeaders(
      RunningSluice sluice, String request, String body, String... headers) {
    var all = new ArrayList<>(List.of(headers));
    all.add("Content-Length: " + body.length());
    try (TestSocket wire = TestSocket.to("127.0.0.1", sluice.adminAddress().port())) {
      wire.request(request + " HTTP/1.1", all.toArray(String[]::new)).write(body).readHead();
      assertThat(wire.head().headers().names())
          .noneMatch(name -> name.matches("(?i)access-control.*"));
      return new ApiResponse(wire.head().status(), new JsonObject(wire.body()));
    }
  }

  /** The status and the error, with a space between them. */
  String error() {
    return status + " " + json.getString("error");
  }

  List<JsonObject> list(String name) {
    return objects(json.getJsonArray(name));
  }

  static List<JsonObject> objects(JsonArray array) {
    return IntStream.range(0, array.size()).mapToObj(array::getJsonObject).toList();
  }
}
