package nostr.sluice.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.util.Arrays;
import java.util.List;
import nostr.sluice.net.Endpoint;

/** A running Sluice, reached through its client port and its admin port. */
public interface RunningSluice {
  String TOKEN = "0123456789abcdef";
  String WITH_TOKEN = "admin: { token: " + TOKEN + " }\n";

  Endpoint address();

  Endpoint adminAddress();

  /** A connection with nothing sent yet. */
  default TestSocket openSocket() {
    return TestSocket.to(address().host(), address().port());
  }

  /** An open WebSocket. */
  default TestSocket connect(String... headers) {
    TestSocket client = openSocket().upgrade("/", headers);
    assertThat(client.head().status()).as("the handshake's status").isEqualTo(101);
    return client;
  }

  /** An open WebSocket from this address, if the config trusts 127.0.0.1. */
  default TestSocket connectFrom(String address) {
    return connect("X-Forwarded-For: " + address);
  }

  default int handshakeStatus(String target, String... headers) {
    try (TestSocket client = openSocket()) {
      return client.upgrade(target, headers).head().status();
    }
  }

  /** The status and the body, with a space between them. */
  default String admin(String path) {
    try (TestSocket admin = TestSocket.to(adminAddress().host(), adminAddress().port())) {
      admin.request("GET " + path + " HTTP/1.1", "Host: localhost").readHead();
      return admin.head().status() + " " + admin.body().strip();
    }
  }

  /** The sum of the series that have all these labels, each written as {@code name=value}. */
  default double metric(String name, String... labels) {
    List<String> series =
        admin("/metrics")
            .lines()
            .filter(line -> line.startsWith(name + "{") || line.startsWith(name + " "))
            .filter(
                line ->
                    Arrays.stream(labels)
                        .allMatch(label -> line.contains(label.replaceFirst("=", "=\"") + "\"")))
            .toList();
    assertThat(series).as("series of %s %s", name, List.of(labels)).isNotEmpty();
    return series.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /**
   * What the API answers an operator whose token is {@link #TOKEN}, such as to {@code GET
   * /api/bans}.
   */
  default JsonObject api(String request) {
    try (TestSocket admin = TestSocket.to(adminAddress().host(), adminAddress().port())) {
      admin
          .request(
              request + " HTTP/1.1",
              "Host: localhost",
              "Authorization: Bearer " + TOKEN,
              "Content-Length: 0")
          .readHead();
      String body = admin.body();
      assertThat(admin.head().status()).as(body).isEqualTo(200);
      return new JsonObject(body);
    }
  }

  /** The status of a handshake from this address, if the config trusts 127.0.0.1. */
  default int statusFrom(String address) {
    return handshakeStatus("/", "X-Forwarded-For: " + address);
  }
}
