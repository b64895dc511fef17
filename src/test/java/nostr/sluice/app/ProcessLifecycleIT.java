package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;
import nostr.sluice.net.Endpoint;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestCertificate;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Signals and changed files, as the packaged program meets them. */
class ProcessLifecycleIT {
  private static final String ONE_READ =
      "limits: [{ name: reads, type: req, per: ip, rate: 1/hour }]";

  @AutoClose final TestRelay relay = new TestRelay();
  @TempDir Path folder;

  @Test
  void sighupAnEditAndAConfigMapSwapEachReloadUnderAnOpenConnection() throws IOException {
    mount("first", config(relay, "limits: []"));
    Path file =
        Files.createSymbolicLink(folder.resolve("sluice.yaml"), Path.of("..data/sluice.yaml"));
    try (var sluice = SluiceProcess.start(file);
        TestSocket client = sluice.connect()) {
      sluice.signal("HUP");
      awaitReloads(sluice, "success", 1);

      mount("second", config(relay, ONE_READ));
      awaitReloads(sluice, "success", 2);
      assertThat(outcomes(client.ask(List.of(req("a"), req("b")))))
          .isEqualTo(Map.of("ok", 1, "rate-limited", 1));

      Files.writeString(file, "routes: [");
      awaitReloads(sluice, "failure", 1);
      assertThat(outcome(client.ask(req("c")))).isEqualTo("rate-limited");

      Files.writeString(file, config(relay, "limits: []"));
      awaitReloads(sluice, "success", 3);
      assertThat(client.ask(req("d"))).isEqualTo(eose("d"));
      assertThat(sluice.log()).containsOnlyOnce("Kept the old config");
    }
  }

  @Test
  void fixingOnlyTheListThatAFailedReloadNamedReloads() throws IOException {
    try (var sluice = start("")) {
      Files.writeString(
          folder.resolve("sluice.yaml"),
          config(relay, "block: spam") + "groups: { spam: { file: spam.txt } }");
      awaitReloads(sluice, "failure", 1);
      Files.writeString(folder.resolve("spam.txt"), "192.0.2.777");
      awaitReloads(sluice, "failure", 2);
      Files.writeString(folder.resolve("spam.txt"), "192.0.2.7");
      awaitReloads(sluice, "success", 1);
      assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.7")).isEqualTo(403);
    }
  }

  @Test
  void aRenewedCertificateIsServedWithoutASignal() throws Exception {
    install(TestCertificate.EC);
    try (var sluice = start("tls: { cert: chain.pem, key: key.pem }")) {
      assertThat(served(sluice.address())).isEqualTo(TestCertificate.EC.x509());
      install(TestCertificate.RSA);
      await().until(() -> served(sluice.address()).equals(TestCertificate.RSA.x509()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT"})
  void aStopSignalDrainsAndExitsWithZero(String signal) throws IOException {
    relay.manual();
    try (var sluice = start("drain: 0");
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      TestSocket relaySide = relay.nextConnection();
      client.send(req("a"));
      relaySide.next();
      assertThat(sluice.admin("/healthz")).isEqualTo("200 ok");
      sluice.signal(signal);
      await().until(() -> sluice.admin("/readyz").equals("503 draining"));

      relaySide.send(eose("a"));
      assertThat(client.next()).isEqualTo(eose("a"));
      assertThat(client.nextClose()).isEqualTo("1012 restarting");
      client.reset();
      assertThat(sluice.exitCode()).isZero();
      assertThat(sluice.log()).doesNotContain("WARN", "ERROR");
    }
  }

  @Test
  void aSecondInterruptDoesNotWait() throws IOException {
    try (var sluice = start("drain: 1hour")) {
      List<TestSocket> clients =
          Stream.generate(sluice::connect)
              .limit(Runtime.getRuntime().availableProcessors() + 1)
              .toList();
      sluice.signal("INT");
      await().until(() -> sluice.log().contains("Stopping"));
      sluice.signal("INT");
      assertThat(sluice.exitCode()).isOne();
      clients.forEach(TestSocket::close);
    }
  }

  private SluiceProcess start(String setting) throws IOException {
    return SluiceProcess.start(
        Files.writeString(folder.resolve("sluice.yaml"), config(relay) + setting));
  }

  private void install(TestCertificate certificate) throws Exception {
    certificate.writeChain(folder.resolve("chain.pem"));
    certificate.writeKey(folder.resolve("key.pem"));
  }

  private static Object served(Endpoint address) throws Exception {
    var sockets = TestCertificate.EC.context().getSocketFactory();
    try (var socket = (SSLSocket) sockets.createSocket(address.host(), address.port())) {
      return socket.getSession().getPeerCertificates()[0];
    }
  }

  /** As the kubelet updates a ConfigMap's volume. */
  private void mount(String version, String yaml) throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve(version)).resolve("sluice.yaml"), yaml);
    Path link = Files.createSymbolicLink(folder.resolve("..data_tmp"), Path.of(version));
    Files.move(link, folder.resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
  }

  private static void awaitReloads(RunningSluice sluice, String result, int count) {
    await().until(() -> sluice.metric("sluice_config_reloads_total", "result=" + result) == count);
  }
}
