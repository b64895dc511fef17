package nostr.sluice.proxy.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import nostr.sluice.testing.Backpressure;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.SocketGroup;
import nostr.sluice.testing.TestCertificate;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The packaged program, on a small heap, meets connections that are not WebSockets yet or never
 * will be. A client from another address must be served throughout.
 */
class ConnectionMemoryIT {
  private static final String GREEDY = "127.0.0.2";
  private static final String LONG_TIMEOUTS = "timeouts: { handshake: 5min, relay: 5min }\n";
  private static final String FULL = "hold the most memory, first those of " + GREEDY;
  private static final int MEBIBYTE = 1 << 20;
  private static final byte[] BLOCK = new byte[64 * 1024];

  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestRelay files = new TestRelay(SocketGroup.server());
  @AutoClose final SocketGroup sockets = new SocketGroup();
  @AutoClose SluiceProcess sluice;
  @AutoClose TestSocket polite;

  @AutoClose("shutdownNow")
  final ExecutorService threads = Executors.newCachedThreadPool();

  final AtomicLong progress = new AtomicLong();

  @BeforeEach
  void needsLinux() {
    ExternalPrograms.require(Files.isDirectory(Path.of("/proc/self/fd")), "127.0.0.2 needs Linux");
  }

  @AfterEach
  void thePoliteClientIsStillServed() {
    if (polite != null) {
      assertThat(polite.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(sluice.log()).doesNotContain("ERROR", "Exception", "OutOfMemory");
    }
  }

  @Test
  void downloadsThatNobodyReadsStopTheRelayAndLoseNothing() throws IOException {
    start("-Xmx96m", "");
    files.onRequest(
        relaySide -> sendFile(relaySide, "Content-Length: " + 8 * MEBIBYTE + "\r\n", 8 * MEBIBYTE));
    TestSocket slow = sluice.openSocket().request("GET /files HTTP/1.1").readHead();

    sockets.add(330, GREEDY, sluice.address(), client -> client.request("GET /files HTTP/1.1"));
    Backpressure.awaitStall(progress, () -> {});

    try (slow) {
      assertThat(slow.body().length()).isEqualTo(8 * MEBIBYTE);
    }
  }

  @Test
  void anAnswerLargerThanTheHeapStreamsToAnHttp10Client() throws IOException {
    start("-Xmx96m", "");
    files.onRequest(relaySide -> sendFile(relaySide, "", 100 * MEBIBYTE));

    try (var client = new Socket(sluice.address().host(), sluice.address().port())) {
      TestSocket.over(client).write("GET /files HTTP/1.0\r\n\r\n");
      assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isBetween(100L * MEBIBYTE, 100L * MEBIBYTE + 200);
    }
  }

  @Test
  void uploadsThatTheRelayDoesNotReadStopTheirClients() throws IOException {
    start("-Xmx48m", LONG_TIMEOUTS);
    files.onRequest(relaySide -> {});
    // A chunk of one byte takes the most memory for its size.
    byte[] chunks = "1\r\nx\r\n".repeat(10_000).getBytes(UTF_8);
    sockets.add(2, GREEDY, sluice.address(), endless("Transfer-Encoding: chunked", chunks));
    sockets.add(200, GREEDY, sluice.address(), endless("Content-Length: 1000000000", BLOCK));

    Backpressure.awaitStall(progress, () -> {});
  }

  @Test
  void documentsThatAreBeingReadCount() throws IOException {
    start("-Xmx48m", LONG_TIMEOUTS);
    String start = "HTTP/1.1 200 OK\r\n\r\n{\"name\":\"" + "x".repeat(900_000);
    files.onRequest(relaySide -> relaySide.write(start));

    List<TestSocket> clients = new ArrayList<>();
    sockets.add(60, GREEDY, sluice.address(), client -> clients.add(askForDocument(client)));

    var first = new CompletableFuture<String>();
    clients.forEach(
        client ->
            threads.submit(
                () -> first.complete(client.readHead().head().status() + " " + client.body())));
    assertThat(first)
        .succeedsWithin(TestSocket.TIMEOUT)
        .isEqualTo("503 error: out of memory; try again later\n");
    awaitFull();
  }

  @Test
  void documentsThatAreBeingSentCount() throws IOException {
    start("-Xmx48m", LONG_TIMEOUTS);
    String answer = "HTTP/1.1 200 OK\r\n\r\n{\"name\":\"" + "x".repeat(900_000) + "\"}";
    files.onRequest(relaySide -> relaySide.write(answer).close());

    sockets.add(60, GREEDY, sluice.address(), client -> askForDocument(client).readHead());
    awaitFull();
  }

  @Test
  void theBodiesOfRefusedHandshakesCount() throws IOException {
    start("-Xmx48m", LONG_TIMEOUTS);
    String start = "HTTP/1.1 403 No\r\nContent-Length: 250001\r\n\r\n" + "x".repeat(250_000);
    files.onRequest(relaySide -> relaySide.write(start));

    sockets.add(
        100,
        GREEDY,
        sluice.address(),
        client ->
            client.request(
                "GET /files HTTP/1.1",
                "Upgrade: websocket",
                "Connection: Upgrade",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: a2V5"));
    awaitFull();
  }

  @Test
  void connectionsThatSendNothingCount() throws IOException {
    start("-Xmx32m", LONG_TIMEOUTS);

    sockets.add(2_500, GREEDY, sluice.address(), client -> {});
    awaitFull();
    sluice.connect().close();
  }

  @Test
  void unfinishedTlsHandshakesCount() throws Exception {
    Path chain = folder.resolve("chain.pem");
    Path key = folder.resolve("key.pem");
    TestCertificate.EC.writeChain(chain);
    TestCertificate.EC.writeKey(key);
    launch("-Xmx48m", LONG_TIMEOUTS + "tls: { cert: '%s', key: '%s' }".formatted(chain, key));
    polite = secure().upgrade("/");
    byte[] hello = clientHello();
    // The first record of a ClientHello of 30,000 bytes, and most of the second.
    ByteBuffer endless = ByteBuffer.allocate(29_000);
    endless.put(new byte[] {22, 3, 1}).putShort((short) 16_000).putInt(1 << 24 | 30_000);
    endless.position(16_005).put(new byte[] {22, 3, 1}).putShort((short) 14_004);

    sockets.add(100, GREEDY, sluice.address(), client -> client.write(hello));
    sockets.add(1_200, GREEDY, sluice.address(), client -> client.write(endless.array()));
    awaitFull();
    try (TestSocket other = secure()) {
      assertThat(other.upgrade("/").ask(req("a"))).isEqualTo(eose("a"));
    }
  }

  private void start(String heap, String settings) throws IOException {
    launch(heap, settings);
    polite = sluice.connect();
  }

  private void launch(String heap, String settings) throws IOException {
    String routes =
        "routes: [{ name: files, path: /files, upstream: '%s' }, { name: main, upstream: '%s' }]\n"
            .formatted(files.url(), relay.url());
    Path config = Files.writeString(folder.resolve("sluice.yaml"), routes + settings);
    sluice = SluiceProcess.start(config, heap, "-Xmn8m -XX:ActiveProcessorCount=2");
  }

  private void sendFile(TestSocket relaySide, String headers, int bytes) {
    relaySide.write("HTTP/1.1 200 OK\r\n" + headers + "\r\n");
    for (int sent = 0; sent < bytes; sent += BLOCK.length) {
      relaySide.write(BLOCK);
      progress.incrementAndGet();
    }
    relaySide.close();
  }

  private Consumer<TestSocket> endless(String framing, byte[] part) {
    return client ->
        threads.submit(
            () -> {
              client.request("PUT /files HTTP/1.1", framing);
              while (!Thread.interrupted()) {
                client.write(part);
                progress.incrementAndGet();
              }
            });
  }

  private static TestSocket askForDocument(TestSocket client) {
    return client.request("GET /files HTTP/1.1", "Accept: application/nostr+json");
  }

  private TestSocket secure() throws Exception {
    return TestSocket.over(
        TestCertificate.EC
            .context()
            .getSocketFactory()
            .createSocket(sluice.address().host(), sluice.address().port()));
  }

  private static byte[] clientHello() throws Exception {
    SSLEngine engine = TestCertificate.EC.context().createSSLEngine();
    engine.setUseClientMode(true);
    ByteBuffer record = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
    engine.wrap(ByteBuffer.allocate(0), record);
    return Arrays.copyOf(record.array(), record.position());
  }

  private void awaitFull() {
    await().untilAsserted(() -> assertThat(sluice.log()).contains(FULL));
  }
}
