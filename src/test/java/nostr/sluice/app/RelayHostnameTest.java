package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIMatcher;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.StandardConstants;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.memory.MemoryStore;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestCertificate;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A relay that is reached by name: over TLS, and after it has moved. */
class RelayHostnameTest {
  private static final String TRUST_STORE = "javax.net.ssl.trustStore";

  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestDnsServer names = new TestDnsServer();
  final List<SNIServerName> indicated = new CopyOnWriteArrayList<>();
  @TempDir Path folder;
  @AutoClose Sluice sluice;

  RelayHostnameTest() throws IOException {}

  @AfterEach
  void restoreTheTrustStore() {
    System.clearProperty(TRUST_STORE);
    System.clearProperty(TRUST_STORE + "Password");
  }

  @Test
  void aWssRelayGetsItsOwnNameAsSniAndHost() throws Exception {
    trustTheAuthority();
    try (TestRelay relay = secureRelay().greet("[\"AUTH\",\"first\"]")) {
      String authority = TestCertificate.HOST + ":" + relay.port();
      RunningSluice running = start("wss://" + authority);
      try (TestSocket client = running.connect()) {
        assertThat(client.next()).isEqualTo("[\"AUTH\",\"first\"]");
        assertThat(client.ask(req("x".repeat(300_000)))).isEqualTo(eose("x".repeat(300_000)));
        assertThat(client.send(Frame.close(1000, "bye")).nextClose()).isEqualTo("1000 bye");
      }
      assertThat(plainStatus(running)).isEqualTo(200);

      assertThat(indicated)
          .hasSizeGreaterThan(1)
          .containsOnly(new SNIHostName(TestCertificate.HOST));
      assertThat(relay.requests())
          .extracting(head -> head.header("Host"))
          .containsExactly(authority, authority);
      assertThat(relay.lastRequest().header("X-Forwarded-Host")).isEqualTo("relay.example.com");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"other.test", "127.0.0.1"})
  void aCertificateForAnotherNameIsRefused(String host) throws Exception {
    trustTheAuthority();
    assertRefused(host, "No subject alternative");
  }

  @Test
  void aCertificateFromAnUnknownAuthorityIsRefused() throws Exception {
    assertRefused(TestCertificate.HOST, "unable to find valid certification path");
  }

  @Test
  void aNameIsResolvedAgainLongBeforeItsTimeToLiveIsOver() throws Exception {
    try (var before = new TestRelay();
        var after = new TestRelay("127.0.0.2", before.port())) {
      RunningSluice running = start("ws://relay.test:" + before.port());
      assertThat(running.handshakeStatus("/")).isEqualTo(101);
      assertThat(before.requests()).hasSize(1);

      names.moveTo("127.0.0.2");
      await().until(() -> running.handshakeStatus("/") == 101 && !after.requests().isEmpty());
    }
  }

  private void assertRefused(String host, String cause) throws Exception {
    try (TestRelay relay = secureRelay()) {
      RunningSluice running = start("wss://" + host + ":" + relay.port());
      assertThat(running.handshakeStatus("/")).isEqualTo(502);
      assertThat(plainStatus(running)).isEqualTo(502);
      assertThat(relay.requests()).isEmpty();
      assertThat(log.lines("cannot reach its relay")).singleElement().asString().contains(cause);
    }
  }

  private static int plainStatus(RunningSluice running) {
    try (TestSocket client = running.openSocket()) {
      return client.request("GET / HTTP/1.1").readHead().head().status();
    }
  }

  private void trustTheAuthority() throws Exception {
    System.setProperty(TRUST_STORE, TestCertificate.trustStore(folder).toString());
    System.setProperty(TRUST_STORE + "Password", TestCertificate.PASSWORD);
  }

  private TestRelay secureRelay() throws Exception {
    var server =
        (SSLServerSocket)
            TestCertificate.EC
                .context()
                .getServerSocketFactory()
                .createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    SSLParameters parameters = server.getSSLParameters();
    parameters.setSNIMatchers(
        List.of(
            new SNIMatcher(StandardConstants.SNI_HOST_NAME) {
              @Override
              public boolean matches(SNIServerName name) {
                return indicated.add(name);
              }
            }));
    server.setSSLParameters(parameters);
    return new TestRelay(server);
  }

  private RunningSluice start(String upstream) throws Exception {
    var flags = Map.of(Flag.LISTEN, "127.0.0.1:0", Flag.ADMIN_LISTEN, "127.0.0.1:0");
    Path file =
        Files.writeString(
            folder.resolve("sluice.yaml"),
            "routes: [{ upstream: '%s', limits: [] }]".formatted(upstream));
    VertxOptions options = EventLoops.options();
    options
        .getAddressResolverOptions()
        .setServers(List.of(names.endpoint()))
        .setSearchDomains(List.of());
    var loader = new ConfigLoader(file, flags, Map.of());
    sluice = Sluice.start(loader, loader.load(), new MemoryStore(), options);
    return new Addresses(sluice.address(), sluice.adminAddress());
  }

  private record Addresses(Endpoint address, Endpoint adminAddress) implements RunningSluice {}
}
