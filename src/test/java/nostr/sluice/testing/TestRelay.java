package nostr.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * A relay on loopback with a thread for each connection. Unless told otherwise, it accepts
 * everything.
 */
public final class TestRelay implements AutoCloseable {
  private final ServerSocket server;
  private final CompletableFuture<Void> stoppedAccepting = new CompletableFuture<>();
  private final Set<TestSocket> open = ConcurrentHashMap.newKeySet();
  private final BlockingQueue<TestSocket> upgraded = new LinkedBlockingQueue<>(1_000);
  private final Queue<HttpHead> requests = new ConcurrentLinkedQueue<>();
  private final Queue<String> received = new ConcurrentLinkedQueue<>();
  private volatile Consumer<TestSocket> onRequest = this::serve;
  private volatile BiConsumer<TestSocket, String> onMessage = TestRelay::accept;
  private volatile List<Frame> greeting = List.of();
  private volatile String document = "{\"name\":\"test\"}";
  private volatile boolean manual;
  private volatile boolean recording = true;
  private volatile boolean showProbes;

  public TestRelay() {
    this("127.0.0.1", FreePorts.next());
  }

  public TestRelay(String host, int port) {
    this(bound(host, port));
  }

  public TestRelay(ServerSocket server) {
    this.server = server;
    startThread(this::acceptAll);
  }

  public int port() {
    return server.getLocalPort();
  }

  public String url() {
    return "ws://127.0.0.1:" + port();
  }

  /** Sends these in the same packet as the 101. */
  public TestRelay greet(String... messages) {
    greeting = Arrays.stream(messages).map(Frame::text).toList();
    return this;
  }

  /** What it answers to plain HTTP. */
  public TestRelay document(String json) {
    document = json;
    return this;
  }

  public TestRelay onMessage(BiConsumer<TestSocket, String> handler) {
    onMessage = handler;
    return this;
  }

  /** Takes over each connection once the head of its request is read. */
  public TestRelay onRequest(Consumer<TestSocket> handler) {
    onRequest = handler;
    return this;
  }

  /**
   * From now on it only upgrades, and leaves the frames to whoever calls {@link #nextConnection}.
   */
  public TestRelay manual() {
    manual = true;
    return this;
  }

  /** Otherwise Sluice's probes are answered on the side, and leave no trace. */
  public TestRelay showProbes() {
    showProbes = true;
    return this;
  }

  /** For floods: it keeps nothing for {@link #received}. */
  public TestRelay withoutRecording() {
    recording = false;
    return this;
  }

  public TestSocket nextConnection() {
    return await().pollInSameThread().until(upgraded::poll, Objects::nonNull);
  }

  /** Every message of every connection so far. */
  public List<String> received() {
    return List.copyOf(received);
  }

  public List<HttpHead> requests() {
    return List.copyOf(requests);
  }

  public HttpHead lastRequest() {
    return requests().get(requests.size() - 1);
  }

  public int openConnections() {
    return open.size();
  }

  /** Resets every connection, as a crash would. */
  @Override
  public void close() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // The port stays open until the thread that is accepting on it has woken up.
    stoppedAccepting.join();
    open.forEach(TestSocket::close);
  }

  /** What a relay that takes everything answers. */
  public static void accept(TestSocket client, String text) {
    var message = new JsonArray(text);
    switch (message.getString(0)) {
      case "EVENT", "AUTH" ->
          client.send(
              JsonArray.of("OK", message.getJsonObject(1).getString("id"), true, "").encode());
      case "REQ" -> client.send(JsonArray.of("EOSE", message.getString(1)).encode());
      case "COUNT" ->
          client.send(
              JsonArray.of("COUNT", message.getString(1), JsonObject.of("count", 0)).encode());
      case "NEG-OPEN", "NEG-MSG" ->
          client.send(JsonArray.of("NEG-MSG", message.getString(1), "61").encode());
      default -> {}
    }
  }

  private void serve(TestSocket client) {
    String key = client.head().header("Sec-WebSocket-Key");
    if (key == null) {
      client
          .write(
              "HTTP/1.1 200 OK\r\nAccess-Control-Allow-Origin: *\r\nContent-Length: %d\r\n\r\n%s"
                  .formatted(document.length(), document))
          .close();
      return;
    }
    var reply = new ByteArrayOutputStream();
    reply.writeBytes(upgradeReply(client));
    greeting.forEach(frame -> reply.writeBytes(frame.encode(false)));
    boolean handOver = manual;
    upgraded.offer(client.write(reply.toByteArray()));
    if (!handOver) {
      answerMessages(client);
    }
  }

  private void answerMessages(TestSocket client) {
    try (client) {
      Frame message = client.nextMessage();
      for (; message.opcode() != Frame.CLOSE; message = client.nextMessage()) {
        if (recording) {
          received.add(message.asText());
        }
        onMessage.accept(client, message.asText());
      }
      client.send(message);
    } finally {
      open.remove(client);
    }
  }

  private void acceptAll() {
    try {
      while (!server.isClosed()) {
        var client = new TestSocket(server.accept(), false);
        open.add(client);
        startThread(() -> handle(client));
      }
    } catch (IOException closed) {
      open.forEach(TestSocket::close);
    } finally {
      stoppedAccepting.complete(null);
    }
  }

  private void handle(TestSocket client) {
    try {
      HttpHead head = client.readHead().head();
      if (!showProbes && "sluice-probe".equals(head.header("User-Agent"))) {
        open.remove(client);
        answerProbe(client);
        return;
      }
      requests.add(head);
      onRequest.accept(client);
    } catch (UncheckedIOException gone) {
      client.close();
      open.remove(client);
    }
  }

  private static void answerProbe(TestSocket probe) {
    try (probe) {
      probe.write(upgradeReply(probe));
      for (Frame message = probe.nextMessage();
          message.opcode() != Frame.CLOSE;
          message = probe.nextMessage()) {
        accept(probe, message.asText());
      }
    }
  }

  private static byte[] upgradeReply(TestSocket client) {
    String protocol = client.head().header("Sec-WebSocket-Protocol");
    return ("HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            + (protocol == null
                ? ""
                : "Sec-WebSocket-Protocol: " + protocol.split(",", -1)[0] + "\r\n")
            + "Sec-WebSocket-Accept: "
            + acceptKey(client.head().header("Sec-WebSocket-Key"))
            + "\r\n\r\n")
        .getBytes(UTF_8);
  }

  private static String acceptKey(String key) {
    try {
      byte[] salted = (key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").getBytes(UTF_8);
      return Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-1").digest(salted));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static ServerSocket bound(String host, int port) {
    try {
      return new ServerSocket(port, 4096, InetAddress.getByName(host));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void startThread(Runnable task) {
    var thread = new Thread(task, "test-relay");
    thread.setDaemon(true);
    thread.start();
  }
}
