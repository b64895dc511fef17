package nostr.sluice.proxy.descriptors;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.SocketGroup;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged program has few file descriptors and no caps, and one address wants them all. */
class FileDescriptorLimitIT {
  private static final int LIMIT = 400;
  private static final String REVERSE_PROXY = "127.0.0.1";
  private static final String GREEDY = "127.0.0.2";
  private static final String CONFIG =
      """
      timeouts: { handshake: 5min, relay: 5min }
      client_ip: { trusted_proxies: [127.0.0.1], proxy_protocol: %s }
      routes:
        - { name: silent, path: /silent, upstream: '%s', limits: [] }
        - { name: main, upstream: '%s', limits: [] }
      """;

  @TempDir static Path folder;
  @AutoClose static TestRelay relay;
  @AutoClose static TestRelay silent;
  @AutoClose static SluiceProcess sluice;
  @AutoClose static TestSocket polite;

  @AutoClose final SocketGroup sockets = new SocketGroup();

  @BeforeAll
  static void start() throws IOException {
    ExternalPrograms.require(Files.isDirectory(Path.of("/proc/self/fd")), "127.0.0.2 needs Linux");
    relay = new TestRelay();
    silent = new TestRelay().onRequest(TestSocket::awaitEnd);
    sluice = start(false);
    polite = sluice.connectFrom("192.0.2.1");
    sluice.admin("/healthz");
  }

  @AfterEach
  void theOpenClientIsStillServed() {
    assertThat(polite.ask(req("a"))).isEqualTo(eose("a"));
    assertThat(sluice.log()).doesNotContain("Too many open files", "ERROR", "Exception");
    sockets.close();
    await().until(() -> sluice.metric("sluice_connections") == 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "GET / HT", "GET /silent HTTP/1.1\r\nHost: a\r\n\r\n"})
  void connectionsThatAreNoWebSocketsShutNobodyOut(String start) {
    sockets.add(LIMIT, GREEDY, sluice.address(), client -> client.write(start));

    assertOthersGetIn(sluice, () -> sockets.open(REVERSE_PROXY, sluice.address()));
    assertThat(sluice.log()).contains("which has the most connections");
  }

  @Test
  void aReverseProxyThatIsNotTrustedGetsMostOfThemAndThenA503() {
    List<TestSocket> open = new ArrayList<>();
    sockets.add(
        LIMIT / 2,
        GREEDY,
        sluice.address(),
        client -> {
          if (client.upgrade("/").head().status() == 101) {
            open.add(client);
          } else {
            assertThat(client.head().status()).isEqualTo(503);
            assertThat(client.rest()).isEqualTo("error: too many connections; try again later\n");
            client.close();
          }
        });
    assertThat(open).hasSizeBetween(LIMIT / 5, LIMIT / 2 - 1);
    open.forEach(client -> assertThat(client.ask(req("a"))).isEqualTo(eose("a")));

    assertOthersGetIn(sluice, () -> sockets.open(REVERSE_PROXY, sluice.address()));
    assertThat(open.get(open.size() - 1).nextClose())
        .isEqualTo("1013 too many connections; try again later");
    assertThat(open.get(0).ask(req("a"))).isEqualTo(eose("a"));
  }

  @Test
  void behindATrustedProxyTheClientsPrefixCounts() {
    var host = new AtomicInteger();
    sockets.add(
        LIMIT / 2,
        REVERSE_PROXY,
        sluice.address(),
        client -> client.upgrade("/", "X-Forwarded-For: 2001:db8::" + host.incrementAndGet()));

    assertOthersGetIn(sluice, () -> sockets.open(REVERSE_PROXY, sluice.address()));
  }

  @Test
  void aReverseProxysOwnIdleConnectionsCostItsClientsNothing() {
    sockets.add(LIMIT, REVERSE_PROXY, sluice.address(), client -> {});

    assertOthersGetIn(sluice, () -> sockets.open(REVERSE_PROXY, sluice.address()));
  }

  @Test
  void theAdminPortHasItsOwnShare() {
    sockets.add(LIMIT, GREEDY, sluice.adminAddress(), client -> {});

    assertOthersGetIn(sluice, () -> sockets.open(REVERSE_PROXY, sluice.address()));
  }

  @Test
  void theAddressInAProxyHeaderCountsBeforeAnyRequest() throws IOException {
    try (SluiceProcess balanced = start(true)) {
      TestSocket slow = balanced.openSocket().write("PROXY TCP4 192.0.2.1 192.0.2.9 1 2\r\n");
      // With a request on each event loop, the slow one's header has been read.
      for (int i = 0; i < 2; i++) {
        sockets.open(REVERSE_PROXY, balanced.address()).write("PROXY UNKNOWN\r\n").upgrade("/");
      }
      sockets.add(
          LIMIT,
          REVERSE_PROXY,
          balanced.address(),
          client -> client.write("PROXY TCP4 192.0.2.66 192.0.2.9 1 2\r\n"));

      assertOthersGetIn(
          balanced,
          () -> sockets.open(REVERSE_PROXY, balanced.address()).write("PROXY UNKNOWN\r\n"));
      try (slow) {
        assertThat(slow.upgrade("/").ask(req("a"))).isEqualTo(eose("a"));
      }
    }
  }

  private static void assertOthersGetIn(SluiceProcess process, Supplier<TestSocket> connect) {
    List<TestSocket> others =
        IntStream.range(0, 30)
            .mapToObj(i -> connect.get().upgrade("/", "X-Forwarded-For: 198.51.100." + i))
            .toList();
    for (TestSocket other : others) {
      assertThat(other.head().status()).isEqualTo(101);
      assertThat(other.ask(req("a"))).isEqualTo(eose("a"));
    }
    assertThat(process.admin("/healthz")).isEqualTo("200 ok");
  }

  private static SluiceProcess start(boolean proxyProtocol) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve(proxyProtocol + ".yaml"),
            CONFIG.formatted(proxyProtocol, silent.url(), relay.url()));
    return SluiceProcess.withDescriptors(LIMIT, config, "-XX:ActiveProcessorCount=2");
  }
}
