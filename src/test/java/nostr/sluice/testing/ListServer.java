package nostr.sluice.testing;

import java.util.List;
import java.util.function.Consumer;

/** An HTTP server on loopback whose answers a test writes byte for byte. */
public final class ListServer implements AutoCloseable {
  private final TestRelay server = new TestRelay();

  /** A whole response. The body must be ASCII. */
  public static String response(int status, String body, String... headers) {
    var head = new StringBuilder("HTTP/1.1 " + status + " X\r\n");
    List.of(headers).forEach(header -> head.append(header).append("\r\n"));
    return head + "Content-Length: " + body.length() + "\r\n\r\n" + body;
  }

  public String url(String target) {
    return "http://127.0.0.1:" + server.port() + target;
  }

  public void serve(String list, String... headers) {
    answer(response(200, list, headers));
  }

  /** Sends these bytes to every request, and closes the connection. */
  public void answer(String response) {
    onRequest(client -> client.write(response).close());
  }

  public void onRequest(Consumer<TestSocket> handler) {
    server.onRequest(handler);
  }

  public List<HttpHead> requests() {
    return server.requests();
  }

  @Override
  public void close() {
    server.close();
  }
}
