package nostr.sluice.proxy.inbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestCertificate;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TLS on the client port. */
class TlsTest {
  @TempDir static Path folder;
  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  final Path chain = folder.resolve("chain.pem");
  final Path key = folder.resolve("key.pem");
  final String config =
      TestSluice.config(relay, "limits: []")
          + "tls: { cert: '%s', key: '%s' }\n".formatted(chain, key);
  @AutoClose TestSluice sluice;

  @BeforeEach
  void start() throws Exception {
    TestCertificate.EC.writeChain(chain);
    TestCertificate.EC.writeKey(key);
    sluice = TestSluice.start(config);
  }

  @Test
  void aWholeConversationCrosses() throws Exception {
    try (TestSocket client = TestSocket.over(secure(socket())).upgrade("/")) {
      String large = "x".repeat(500_000);
      assertThat(client.ask(req(large))).isEqualTo(eose(large));
      assertThat(client.send(Frame.close(1000, "bye")).nextClose()).isEqualTo("1000 bye");
      client.awaitEnd();
    }
    assertThat(relay.lastRequest().header("X-Forwarded-Proto")).isEqualTo("https");
    await().until(() -> sluice.metric("sluice_connections") == 0);
  }

  @Test
  void aRenewalReachesNewConnectionsAndSparesOpenOnes() throws Exception {
    try (TestSocket client = TestSocket.over(secure(socket())).upgrade("/")) {
      TestCertificate.writeUnrelatedKey(key);
      assertThat(sluice.reload(config)).isFalse();
      assertThat(log.lines("is not the key of the certificate")).hasSize(1);
      assertThat(served()).containsOnly(TestCertificate.EC.x509());

      TestCertificate.RSA.writeChain(chain);
      TestCertificate.RSA.writeKey(key);
      assertThat(sluice.reload(config)).isTrue();
      assertThat(served()).containsOnly(TestCertificate.RSA.x509());
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
    }
  }

  @Test
  void aFileThatIsNoCertificateIsNamed() throws Exception {
    Files.writeString(chain, "");
    assertThat(sluice.reload(config)).isFalse();
    assertThat(log.lines("needs a PEM certificate")).hasSize(1);
  }

  @Test
  void turningTlsOffNeedsARestart() throws Exception {
    sluice.reload(TestSluice.config(relay));
    assertThat(log.lines("A change of tls (on or off) needs a restart")).hasSize(1);
    assertThat(served()).containsOnly(TestCertificate.EC.x509());
  }

  @Test
  void plainTextAndAHandshakeThatNeverFinishesAreClosedQuietly() {
    sluice.reload(config + "timeouts: { handshake: 200ms }");
    try (TestSocket plain = sluice.openSocket().request("GET / HTTP/1.1");
        TestSocket stalled = sluice.openSocket().write(new byte[] {22, 3, 1, 2, 0})) {
      plain.awaitEnd();
      stalled.awaitEnd();
    }
    assertThat(relay.requests()).isEmpty();
    assertThat(log.lines("Exception")).isEmpty();
  }

  @Test
  void aProxyHeaderComesBeforeTheHandshake() throws Exception {
    sluice.close();
    sluice = TestSluice.start(config.replace("1] }", "1], proxy_protocol: true }"));
    Socket socket = socket();
    socket.getOutputStream().write("PROXY TCP4 192.0.2.7 192.0.2.1 5000 443\r\n".getBytes(UTF_8));
    try (TestSocket client = TestSocket.over(secure(socket)).upgrade("/")) {
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
    }
    assertThat(relay.lastRequest().header("X-Real-IP")).isEqualTo("192.0.2.7");
  }

  /** By each event loop. */
  private List<X509Certificate> served() throws Exception {
    var served = new ArrayList<X509Certificate>();
    for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
      try (SSLSocket socket = secure(socket())) {
        served.add((X509Certificate) socket.getSession().getPeerCertificates()[0]);
      }
    }
    return served;
  }

  private Socket socket() throws IOException {
    return new Socket(sluice.address().host(), sluice.address().port());
  }

  /** As a browser does it: it checks the name, and offers HTTP/2. */
  private static SSLSocket secure(Socket plain) throws Exception {
    var socket =
        (SSLSocket)
            TestCertificate.EC
                .context()
                .getSocketFactory()
                .createSocket(plain, TestCertificate.HOST, 443, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    parameters.setApplicationProtocols(new String[] {"h2", "http/1.1"});
    socket.setSSLParameters(parameters);
    return socket;
  }
}
