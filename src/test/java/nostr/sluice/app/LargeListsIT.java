package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Random;
import java.util.function.IntFunction;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No list and no config file ends the packaged program, with a heap of 96 MiB. */
class LargeListsIT {
  private static final int MILLION = 1_000_000;

  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose SluiceProcess sluice;
  @TempDir Path folder;
  final Random random = new Random(1);

  /** Something that makes Sluice reload. */
  private interface Change {
    void make() throws IOException;
  }

  @Test
  void aMillionKeysLoadAndReload() throws IOException {
    Signer first = Signer.random();
    Signer second = Signer.random();
    replace("list", MILLION, i -> (i == 0 ? first.pubkey() : key()) + "\n");
    start();
    assertThat(publish(first)).isEqualTo("blocked");

    reload("success", () -> sluice.signal("HUP"));
    reload("success", () -> replace("list", MILLION, i -> key() + "\n"));
    reload(
        "success", () -> replace("list", MILLION, i -> (i == 0 ? second.pubkey() : key()) + "\n"));

    assertThat(publish(first)).isEqualTo("ok");
    assertThat(publish(second)).isEqualTo("blocked");
    assertThat(sluice.log()).doesNotContain("no room");
  }

  @Test
  void aMillionAddressesReloadAndWhatDoesNotFitChangesNothing() throws IOException {
    replace("list", MILLION, i -> address(10, i) + "\n");
    start();
    reload("success", () -> replace("list", MILLION, i -> address(11, i) + "\n"));

    refused(
        "does not fit in memory: its first",
        () -> replace("list", 2 * MILLION, i -> (i == 0 ? "[\"" : ",\"") + address(12, i) + '"'));
    refused("over 64 KiB long", () -> replace("sluice.yaml", 1, i -> yaml("/dev/zero")));
    refused(
        "does not fit in memory; move long lists",
        () -> replace("sluice.yaml", MILLION, i -> i == 0 ? "x-list:\n" : "- " + i + "\n"));

    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 10.0.0.1")).isEqualTo(101);
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 11.15.66.63")).isEqualTo(403);
  }

  private String yaml(String list) {
    return config(relay, "block: g", "public_urls: wss://relay.example.com")
        + "groups: { g: { file: %s } }".formatted(list);
  }

  private void start() throws IOException {
    sluice =
        SluiceProcess.start(
            Files.writeString(folder.resolve("sluice.yaml"), yaml("list")),
            "-Xmx96m",
            SluiceProcess.OPTIMISED);
  }

  private void replace(String name, int parts, IntFunction<String> part) throws IOException {
    Path next = folder.resolve("next");
    try (var out = Files.newBufferedWriter(next)) {
      for (int i = 0; i < parts; i++) {
        out.write(part.apply(i));
      }
    }
    Files.move(next, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  private void refused(String cause, Change change) throws IOException {
    reload("failure", change);
    await().until(() -> sluice.log().contains(cause));
  }

  private void reload(String result, Change change) throws IOException {
    double before = reloads(result);
    change.make();
    await().atMost(Duration.ofMinutes(2)).until(() -> reloads(result) > before);
  }

  private double reloads(String result) {
    return sluice.metric("sluice_config_reloads_total", "result=" + result);
  }

  private String publish(Signer author) {
    try (TestSocket client = sluice.connect()) {
      return outcome(client.ask(note(author)));
    }
  }

  private String key() {
    byte[] key = new byte[32];
    random.nextBytes(key);
    return HexFormat.of().formatHex(key);
  }

  private static String address(int network, int i) {
    return network + "." + (i >> 16) + "." + (i >> 8 & 255) + "." + (i & 255);
  }
}
