package nostr.sluice.proxy.session;

import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.proxy.wire.WebSocketPeer;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Connections that end in every way leave nothing behind. CI runs 50,000 of them, with {@code
 * -Dchurn=50000}.
 */
class ConnectionLeakIT {
  private static final int CONNECTIONS = Integer.getInteger("churn", 1_000);
  private static final int THREADS = 8;
  private static final String CONFIG =
      """
      compression: true
      routes:
        - { name: limited, path: /limited, upstream: '%1$s', limits: [{ name: one, type: connect, per: ip, rate: 1/day }] }
        - { name: broken, path: /broken, upstream: '%2$s', limits: [] }
        - { name: main, upstream: '%1$s', caps: { message_bytes: 4KiB }, limits: [] }
      """;
  private static final String UPGRADE =
      """
      GET / HTTP/1.1\r
      Host: a\r
      Upgrade: websocket\r
      Connection: Upgrade\r
      Sec-WebSocket-Version: 13\r
      Sec-WebSocket-Key: a2V5\r
      \r
      """;
  private static final byte[] HALF_AN_EVENT =
      Arrays.copyOf(Frame.text("[\"EVENT\",\"" + "x".repeat(70_000)).encode(false), 2_000);

  private static final List<Consumer<TestSocket>> ENDINGS =
      List.of(
          client -> {},
          TestSocket::reset,
          client -> client.write("GET / HT"),
          client -> client.write("no HTTP\r\n\r\n").awaitEnd(),
          client -> client.write(UPGRADE).reset(),
          client -> client.upgrade("/limited"),
          client -> client.request("GET /broken/cut HTTP/1.1").awaitEnd(),
          client -> client.request("GET /broken/stalled HTTP/1.1").readHead().reset(),
          client -> client.request("GET /broken/stalled HTTP/1.1").readHead(),
          client -> client.write("GET / HTTP/1.1\r\n" + "a:\r\n".repeat(200)).awaitEnd(),
          client -> client.request("GET / HTTP/1.1").readHead().body(),
          client -> client.request("PUT /broken HTTP/1.1", "Content-Length: 9").write("a").reset(),
          client -> client.request("GET /broken/endless HTTP/1.1").readHead().reset(),
          client -> client.request("GET /broken/cut HTTP/1.1", "Content-Length: 9").awaitEnd(),
          client ->
              client.write("GET /broken/stalled HTTP/1.1\r\nHost: a\r\n\r\n".repeat(3)).readHead(),
          client -> client.write(UPGRADE + "too early").readHead(),
          client -> client.upgrade("/").send(Frame.close(1000, "")).awaitEnd(),
          client -> client.upgrade("/").ask(req("a")),
          client -> client.upgrade("/").send(many(20, i -> req("s" + i))).reset(),
          client -> client.upgrade("/").send(Frame.of(Frame.TEXT, "[")).write(new byte[] {0}),
          client -> client.upgrade("/").send("x".repeat(5_000)).awaitEnd(),
          client -> client.upgrade("/").write(Frame.text("unmasked").encode(false)).awaitEnd(),
          client ->
              client
                  .upgrade("/", "Sec-WebSocket-Extensions: permessage-deflate")
                  .send(req("x".repeat(200)))
                  .nextMessage(),
          client -> client.upgrade("/").send(req("close")).awaitEnd(),
          client -> client.upgrade("/").send(req("reset")).awaitEnd(),
          client -> client.upgrade("/").send(req("garbage")).awaitEnd(),
          client -> client.upgrade("/").send(req("half"), req("a")).reset());

  @AutoClose final TestRelay relay = new TestRelay().onMessage(ConnectionLeakIT::endAsAsked);

  @AutoClose final TestRelay broken = new TestRelay().onRequest(ConnectionLeakIT::answerByHalf);

  @AutoClose("shutdownNow")
  final ExecutorService threads = Executors.newFixedThreadPool(THREADS);

  @Test
  void descriptorsMemoryAndGaugesAreBackWhereTheyBegan(@TempDir Path folder) throws Exception {
    ExternalPrograms.require(
        Files.isDirectory(Path.of("/proc/self/fd")), "counting descriptors needs /proc");
    try (var sluice =
        SluiceProcess.start(
            Files.writeString(
                folder.resolve("sluice.yaml"), CONFIG.formatted(relay.url(), broken.url())),
            "-Xmx96m -XX:ActiveProcessorCount=2 -XX:NativeMemoryTracking=summary",
            CONNECTIONS > 5_000 ? SluiceProcess.OPTIMISED : "",
            "-Dio.netty.leakDetection.level=paranoid -Dio.netty.leakDetection.targetRecords=0")) {
      long sockets = descriptors(sluice);
      churn(sluice, 300);
      await().until(() -> descriptors(sluice) <= sockets);
      long direct = directKibibytes(sluice);

      churn(sluice, CONNECTIONS);

      await()
          .untilAsserted(
              () -> {
                assertThat(descriptors(sluice)).isLessThanOrEqualTo(sockets);

                // The histogram collects garbage first.
                assertThat(
                        sluice
                            .diagnose("GC.class_histogram")
                            .lines()
                            .map(line -> line.substring(line.lastIndexOf(' ') + 1)))
                    .contains(SessionRegistry.class.getName())
                    .doesNotContain(Session.class.getName(), WebSocketPeer.class.getName())
                    .noneMatch(name -> name.matches(".*(Epoll|Nio)SocketChannel"));
              });
      assertThat(sluice.metric("sluice_connections")).isZero();
      assertThat(directKibibytes(sluice)).isLessThanOrEqualTo(direct + 1024);
      // The detector reports a collected buffer when the next one is allocated.
      churn(sluice, ENDINGS.size());
      assertThat(sluice.log()).doesNotContain("LEAK", "WARN", "ERROR", "Exception");
      assertThat(sluice.log().lines()).hasSizeLessThan(50);
    }
  }

  private void churn(RunningSluice sluice, int count) throws Exception {
    var next = new AtomicInteger();
    Callable<Void> work =
        () -> {
          for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            try (TestSocket client = sluice.openSocket()) {
              ENDINGS.get(i % ENDINGS.size()).accept(client);
            }
          }
          return null;
        };
    for (Future<Void> done : threads.invokeAll(Collections.nCopies(THREADS, work))) {
      done.get();
    }
  }

  private static void answerByHalf(TestSocket relaySide) {
    try (relaySide) {
      if (relaySide.head().target().endsWith("endless")) {
        relaySide.write("HTTP/1.1 200 OK\r\n\r\n");
        while (true) {
          relaySide.write(new byte[64 * 1024]);
        }
      }
      if (relaySide.head().line().startsWith("GET")) {
        relaySide.write("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nhalf");
      }
      if (!relaySide.head().target().endsWith("cut")) {
        relaySide.awaitEnd();
      }
    }
  }

  private static void endAsAsked(TestSocket relaySide, String message) {
    switch (new JsonArray(message).getString(1)) {
      case "close" -> relaySide.send(Frame.close(1008, "go"));
      case "reset" -> relaySide.reset();
      case "garbage" -> relaySide.write(new byte[] {-1, 0});
      case "half" -> relaySide.write(HALF_AN_EVENT).close();
      default -> TestRelay.accept(relaySide, message);
    }
  }

  private static long descriptors(SluiceProcess sluice) throws IOException {
    try (Stream<Path> open = Files.list(Path.of("/proc/" + sluice.pid() + "/fd"))) {
      return open.filter(link -> !Files.isRegularFile(link)).count();
    }
  }

  /** The JVM files direct buffers under Other. */
  private static long directKibibytes(SluiceProcess sluice) {
    return Pattern.compile("Other \\(reserved=(\\d+)KB")
        .matcher(sluice.diagnose("VM.native_memory"))
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .findFirst()
        .orElseThrow();
  }
}
