package nostr.sluice.proxy;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Backpressure;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.OneThreadRelay;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The packaged program meets one bad client after another. Each flood is sized to fill the heap of
 * 48 MiB if Sluice kept it, and an {@code OutOfMemoryError} would end the process. A polite client
 * must be served throughout.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class BadClientsIT {
  private static final String ROUTES =
      """
      compression: true
      timeouts: { handshake: 2s }
      client_ip: { trusted_proxies: [127.0.0.1] }
      routes:
        - { name: free, path: /free, upstream: '%1$s', limits: [] }
        - name: kinds
          path: /kinds
          upstream: %2$s
          limits: [{ name: kinds, type: event, per: [ip, kind], rate: 1/hour }]
        - { name: sink, path: /sink, upstream: '%2$s', limits: [] }
        - { name: queued, path: /queued, upstream: '%3$s', queue: { concurrency: 1 } }
        - { name: main, upstream: '%1$s' }
      """;
  private static final int MEBIBYTE = 1 << 20;

  /** How many more messages a blocked sender sends once it is read again. */
  private static final int AFTER_THE_STALL = 200;

  private static final AtomicInteger ADDRESSES = new AtomicInteger();

  @AutoClose static TestRelay relay;
  @AutoClose static TestRelay sink;
  @AutoClose static OneThreadRelay frozen;
  @AutoClose static SluiceProcess sluice;
  @AutoClose static TestSocket polite;

  @AutoClose("shutdownNow")
  final ExecutorService threads = Executors.newCachedThreadPool();

  final List<TestSocket> opened = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    relay = new TestRelay().withoutRecording();
    sink = new TestRelay().withoutRecording().onMessage((relaySide, message) -> {});
    frozen = new OneThreadRelay();
    frozen.relay().withoutRecording();
    Path file =
        Files.writeString(
            folder.resolve("sluice.yaml"),
            ROUTES.formatted(relay.url(), sink.url(), frozen.relay().url()));
    sluice =
        SluiceProcess.start(
            file, "-Xmx48m -Xmn8m -XX:ActiveProcessorCount=2", SluiceProcess.OPTIMISED);
    polite = sluice.openSocket().upgrade("/free");
  }

  @AfterEach
  void theBadClientLeavesNothingBehind() {
    assertPoliteIsServed();
    opened.forEach(TestSocket::close);
    relay.onMessage(TestRelay::accept);
    await().until(() -> sluice.metric("sluice_connections") == 1);
    assertThat(sluice.log()).doesNotContain("ERROR", "Exception", "OutOfMemory");
  }

  @Test
  void aClientThatNeverReadsStopsItsRelayAndLosesNothing() throws Exception {
    String event = "[\"EVENT\",\"" + "x".repeat(50_000) + "\"]";
    var sent = new AtomicLong();
    var total = new AtomicLong(4_000);
    relay.onMessage(
        (relaySide, message) -> {
          for (; message.equals(req("all")) && sent.get() < total.get(); sent.incrementAndGet()) {
            relaySide.send(event);
          }
          TestRelay.accept(relaySide, message);
        });
    TestSocket client = open("/").send(req("all"));

    assertThat(awaitStall(sent)).isLessThan(2_000);
    total.set(sent.get() + AFTER_THE_STALL);
    long read = 0;
    String next = client.next();
    for (; next.equals(event); next = client.next()) {
      read++;
    }
    assertThat(next).isEqualTo(eose("all"));
    assertThat(read).isEqualTo(sent.get());
  }

  @Test
  void aClientThatOutrunsItsRelayIsMadeToWaitAndLosesNothing() throws Exception {
    var resume = new CompletableFuture<Void>();
    var arrived = new AtomicLong();
    sink.onMessage(
        (relaySide, message) -> {
          resume.join();
          arrived.incrementAndGet();
        });
    TestSocket client = open("/sink");
    var sent = new AtomicLong();
    var total = new AtomicLong(4_000);
    Frame large = Frame.text(req("x".repeat(50_000)));
    Future<?> sender =
        threads.submit(
            () -> {
              for (; sent.get() < total.get(); sent.incrementAndGet()) {
                client.send(large);
              }
            });

    try {
      assertThat(awaitStall(sent)).isLessThan(2_000);
      total.set(sent.get() + AFTER_THE_STALL);
    } finally {
      resume.complete(null);
    }
    await().atMost(ofMinutes(2)).until(() -> sender.isDone() && arrived.get() == sent.get());
    sender.get();
  }

  static Stream<Frame> answeredBySluice() {
    return Stream.of(
        Frame.of(Frame.FIN | Frame.PING, "x".repeat(125)),
        Frame.text("[\"req\",\"" + "x".repeat(100) + "\"]"));
  }

  @ParameterizedTest
  @MethodSource("answeredBySluice")
  void aClientThatFloodsAndNeverReadsItsAnswersIsNoLongerRead(Frame frame) {
    TestSocket client = open("/");
    var batches = new AtomicLong();
    Frame[] batch = Collections.nCopies(1_000, frame).toArray(Frame[]::new);
    threads.submit(
        () ->
            IntStream.range(0, 2_000)
                .forEach(
                    i -> {
                      client.send(batch);
                      batches.incrementAndGet();
                    }));
    assertThat(awaitStall(batches)).isLessThan(1_000);
  }

  @Test
  void aHandshakeThatTricklesIsClosed() {
    TestSocket client = sluice.openSocket().write("GET / HTTP/1.1\r\nX-Slow: ");
    opened.add(client);
    await().untilAsserted(() -> assertThatThrownBy(() -> client.write("x")).isNotNull());
  }

  static Stream<Arguments> largeRequestHeads() {
    String start = "GET /sink HTTP/1.1\r\nHost: a\r\n";
    return Stream.of(
        arguments("tiny headers", 100, start + "a:\r\n".repeat(15_000)),
        arguments("large headers", 1_500, start + ("a:" + "x".repeat(990) + "\r\n").repeat(32)),
        arguments("pipelined requests", 100, (start + "\r\n").repeat(4_000)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("largeRequestHeads")
  void requestsThatWouldFillTheHeapBeforeAnyRuleSeesThemAreClosed(
      String what, int count, String head) {
    for (int i = 0; i < count; i++) {
      TestSocket client = sluice.openSocket();
      opened.add(client);
      try {
        client.write(head);
      } catch (UncheckedIOException refused) {
        client.close();
      }
    }
    assertThat(open("/").ask(req(what))).isEqualTo(eose(what));
  }

  @Test
  void aLongRequestLineIsA414AndLongHeadersA431() {
    assertThat(sluice.handshakeStatus("/" + "x".repeat(8 * 1024))).isEqualTo(414);
    assertThat(sluice.handshakeStatus("/", "Cookie: " + "x".repeat(32 * 1024))).isEqualTo(431);
  }

  @ParameterizedTest
  @CsvSource({"100, 101", "129, 431"})
  void aRequestMayHaveAtMost128Headers(int count, int status) {
    assertThat(
            sluice.handshakeStatus("/", many(count, i -> "X-" + i + ": a").toArray(String[]::new)))
        .isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({"0, 65536 fragments", "100, 1048576 bytes"})
  void endlessFragmentsAreA1009(int size, String bound) {
    TestSocket client = open("/").send(Frame.of(Frame.TEXT, "["));
    client.send(
        Collections.nCopies(70_000, new Frame(Frame.CONTINUATION, new byte[size]))
            .toArray(Frame[]::new));
    assertThat(outcome(client.next())).isEqualTo("invalid");
    assertThat(client.nextClose()).isEqualTo("1009 a message may have at most " + bound);
  }

  @Test
  void aCompressionBombIsA1009() {
    var deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
    deflater.setInput(new byte[MEBIBYTE]);
    byte[] block = new byte[4096];
    int length = deflater.deflate(block, 0, block.length, Deflater.FULL_FLUSH);
    deflater.end();
    var bomb = new ByteArrayOutputStream();
    IntStream.range(0, 900).forEach(i -> bomb.write(block, 0, length));

    TestSocket client = open("/", "Sec-WebSocket-Extensions: permessage-deflate");
    client.send(new Frame(Frame.FIN | Frame.COMPRESSED | Frame.TEXT, bomb.toByteArray()));
    assertThat(outcome(client.next())).isEqualTo("invalid");
    assertThat(client.nextClose()).isEqualTo("1009 a message may have at most 1048576 bytes");
  }

  @Test
  void twoHundredThousandNestedArraysAreRefused() {
    String nested = "[\"REQ\",\"deep\"," + "[".repeat(200_000) + "]".repeat(200_001);
    assertThat(open("/").ask(nested))
        .startsWith("[\"CLOSED\",\"deep\",\"invalid: the message nests too deeply");
  }

  @Test
  void subscriptionIdsPastFiveThousandAreRefusedAndNotKept() throws Exception {
    TestSocket client = open("/sink");
    String padding = "x".repeat(56);
    Runnable ask =
        () ->
            IntStream.range(0, 330)
                .forEach(batch -> client.send(many(1_000, i -> req(padding + batch + "-" + i))));
    Runnable read =
        () -> {
          assertThat(client.next())
              .contains("x5-0\",\"blocked: a connection may have at most 5000 open");
          IntStream.range(5_001, 329_999).forEach(i -> client.nextFrame());
          assertThat(client.next()).contains("x329-999\",\"blocked:");
        };
    runWhilePoliteIsServed(List.of(ask, read));
  }

  /**
   * Addresses, keys and kinds all become counters in one store. Kinds are the cheapest to send.
   * This runs last, since its counters keep a quarter of the heap.
   */
  @Test
  @Order(Integer.MAX_VALUE)
  void halfAMillionCountersFitAndDoNotFreeAnOffender() throws Exception {
    String start =
        "[\"EVENT\",{\"id\":\"%s\",\"pubkey\":\"%<s\",\"kind\":".formatted("a".repeat(64));
    TestSocket offender = open("/kinds").send(start + "1}]");
    assertThat(outcome(offender.ask(start + "1}]"))).isEqualTo("rate-limited");

    Runnable flood =
        () -> {
          TestSocket client = open("/kinds");
          IntStream.range(0, 50)
              .forEach(batch -> client.send(many(1_000, i -> start + (batch * 1_000 + i) + "}]")));
          assertThat(outcome(client.ask("end"))).isEqualTo("invalid");
        };
    runWhilePoliteIsServed(Collections.nCopies(10, flood));

    assertThat(sluice.metric("sluice_rule_hits_total", "rule=kinds", "outcome=allowed"))
        .isEqualTo(500_001);
    assertThat(outcome(offender.ask(start + "1}]"))).isEqualTo("rate-limited");
  }

  @Test
  void forgedSignaturesStarveNeitherTheirVictimNorAnyoneElse() throws Exception {
    var victim = Signer.random();
    List<String> forgeries = many(500, i -> forged(note(victim)));
    TestSocket forger = open("/");
    runWhilePoliteIsServed(
        List.of(
            () -> {
              for (int round = 0; round < 20; round++) {
                assertThat(outcomes(forger.ask(forgeries)))
                    .containsKey("rate-limited")
                    .doesNotContainKey("ok");
              }
            }));
    assertThat(outcomes(open("/").ask(many(20, i -> note(victim))))).isEqualTo(Map.of("ok", 20));
  }

  static Stream<byte[]> unfinishedMessages() {
    byte[] almost = new byte[MEBIBYTE - 1];
    return Stream.of(
        new Frame(Frame.TEXT, almost).encode(true),
        Arrays.copyOf(new Frame(Frame.FIN | Frame.TEXT, almost).encode(true), MEBIBYTE));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("unfinishedMessages")
  void unfinishedMessagesOfThreeTimesTheHeapAreA1013(byte[] unfinished) {
    openUntilMostAreEvicted("/sink", 150, client -> client.write(unfinished));
    assertThat(sluice.log()).contains("Closing the connections that hold the most memory");
    String followList =
        event(Signer.random().sign(3, Instant.now(), List.of(), "x".repeat(250_000)));
    assertThat(open("/").ask(followList)).isEqualTo(ok(followList));

    var closes = new LinkedBlockingQueue<String>();
    opened.forEach(client -> threads.submit(() -> closes.add(client.nextClose())));
    await().until(() -> closes.contains("1013 out of memory; try again later"));
  }

  @Test
  void theSubscriptionsOfManyConnectionsAreBoundedTogether() {
    List<String> requests = many(5_000, i -> req("%064d".formatted(i)));
    openUntilMostAreEvicted("/sink", 60, client -> client.send(requests));
  }

  @Test
  void theQueuedReadsOfManyConnectionsAreBoundedTogether() {
    List<String> reads = many(9, i -> OneThreadRelay.costly("s" + i) + " ".repeat(100_000));
    openUntilMostAreEvicted("/queued", 80, client -> client.send(reads));
    opened.forEach(TestSocket::close);
    await().until(() -> sluice.metric("sluice_queue_depth") == 0);
  }

  /**
   * Each action makes a connection hold over 800 KB, so at most 15 fit the 12 MiB that connections
   * share.
   */
  private void openUntilMostAreEvicted(String path, int size, Consumer<TestSocket> action) {
    for (int i = 0; i < size; i++) {
      TestSocket client = open(path);
      try {
        action.accept(client);
      } catch (UncheckedIOException evicted) {
        client.close();
      }
      assertPoliteIsServed();
    }
    await().until(() -> sluice.metric("sluice_connections") < 20);
  }

  private TestSocket open(String path, String... headers) {
    int number = ADDRESSES.incrementAndGet();
    String address = "X-Forwarded-For: 198.18.%d.%d".formatted(number >> 8, number & 0xff);
    TestSocket client =
        sluice
            .openSocket()
            .upgrade(
                path, Stream.concat(Stream.of(address), Stream.of(headers)).toArray(String[]::new));
    opened.add(client);
    assertThat(client.head().status()).isEqualTo(101);
    return client;
  }

  private void runWhilePoliteIsServed(List<Runnable> tasks) throws Exception {
    List<Future<?>> running = tasks.stream().<Future<?>>map(threads::submit).toList();
    await()
        .pollInSameThread()
        .pollInterval(ofMillis(100))
        .atMost(ofMinutes(3))
        .until(
            () -> {
              assertPoliteIsServed();
              return running.stream().allMatch(Future::isDone);
            });
    for (Future<?> task : running) {
      task.get();
    }
  }

  private static long awaitStall(AtomicLong progress) {
    return Backpressure.awaitStall(progress, BadClientsIT::assertPoliteIsServed);
  }

  private static void assertPoliteIsServed() {
    assertThat(polite.ask(req("polite"))).isEqualTo(eose("polite"));
  }
}
