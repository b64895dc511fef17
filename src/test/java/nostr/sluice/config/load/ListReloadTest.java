package nostr.sluice.config.load;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.stream.IntStream;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.ListedGroup;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lists over several reloads, with a share of the heap that holds 65,536 entries. */
class ListReloadTest {
  private static final String GROUP = "groups: { g: { file: list.txt } }\n";

  @TempDir Path folder;
  ConfigLoader loader;

  @BeforeEach
  void configure() throws IOException {
    loader =
        new ConfigLoader(
            new ConfigDocument.InFile(write(GROUP)),
            Map.of(Flag.UPSTREAM, "ws://r"),
            Map.of(),
            1 << 20);
  }

  private Path write(String yaml) throws IOException {
    return Files.writeString(folder.resolve("sluice.yaml"), yaml);
  }

  private Path list(int network, int count) throws IOException {
    return Files.writeString(
        folder.resolve("list.txt"),
        IntStream.range(0, count)
            .mapToObj(i -> network + "." + (i >> 16) + "." + (i >> 8 & 255) + "." + (i & 255))
            .collect(joining("\n")));
  }

  private static IpAddress address(String text) {
    return IpAddress.parse(text).orElseThrow();
  }

  @Test
  void aListTooLargeToBeHeldTwiceStartsWithAWarningAndReloadsOnlyUnchanged() throws Exception {
    list(10, 70_000);
    Config first = loader.load();
    assertThat(first.warnings()).singleElement().asString().contains("no room for a reload");

    Config second = loader.reload(first);
    assertThat(second.warnings()).isEqualTo(first.warnings());

    list(11, 70_000);
    assertThatThrownBy(() -> loader.reload(second)).hasMessageContaining("does not fit in memory");
    assertThat(second.policy().groups().get(0).lists(address("10.0.0.1"), null)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x-value: | 50000 | word%d",
        "groups: | 3000 | '\n  g%d:'",
        "routes: | 1000 | '\n- { name: r%d, path: /%<d, upstream: \"ws://r\" }'"
      })
  void aConfigThatDoesNotFitIsRefused(String start, int parts, String part) throws IOException {
    Path file =
        write(
            IntStream.range(0, parts)
                .mapToObj(part::formatted)
                .collect(joining("", start + " ", "")));
    assertThatThrownBy(
            new ConfigLoader(new ConfigDocument.InFile(file), Map.of(), Map.of(), 1 << 20)::load)
        .hasMessageContaining("does not fit in memory");
  }

  @Test
  void commentsInAConfigTakeLittleRoom() throws Exception {
    write("# a line that says nothing\n".repeat(30_000));
    assertThat(loader.load().warnings()).isEmpty();
  }

  @Test
  void aChangeIsSeenWhateverTheFilesSizeAndTime() throws Exception {
    FileTime time = Files.getLastModifiedTime(list(10, 1));
    Config first = loader.load();
    Files.setLastModifiedTime(list(11, 1), time);
    Config second = loader.reload(first);
    assertThat(second.policy().groups().get(0).lists(address("11.0.0.0"), null)).isTrue();

    write("groups: { g: { file: list.txt, ips: 192.0.2.1 } }");
    assertThat(((ListedGroup) loader.reload(second).policy().groups().get(0)).rangeCount())
        .isEqualTo(2);
  }

  @Test
  void aConfigThatIsStillHeldDoesNotKeepItsLists() throws Exception {
    list(10, 25_000);
    Config first = loader.load();
    write(GROUP.replace("g:", "renamed:"));
    Config second = loader.reload(first);
    list(11, 25_000);

    assertThat(loader.reload(second).policy().listBytes()).isBetween(400_000L, 401_000L);
    assertThat(first.policy().listBytes()).isZero();
  }

  @Test
  void theOpenConnectionsOfARemovedRouteKeepItsLists() throws Exception {
    list(10, 1);
    write(GROUP + "routes: [{ name: old, block: g }]");
    Config first = loader.load();
    write("routes: [{ name: new }]");
    loader.reload(loader.reload(first));

    assertThat(first.policy().groups().get(0).lists(address("10.0.0.0"), null)).isTrue();
  }

  @Test
  void aGroupOfTrustedProxiesFollowsItsFileAndIsNeverBanned() throws Exception {
    write(GROUP + "client_ip: { trusted_proxies: [g, 192.0.2.1] }\nbans: { after: 1/min }");
    list(10, 1);
    Config first = loader.load();
    assertThat(first.server().clientIp().trusts(address("10.0.0.0"))).isTrue();

    list(11, 1);
    Config second = loader.reload(first);
    assertThat(second.server().clientIp().trusts(address("10.0.0.0"))).isFalse();
    assertThat(second.server().clientIp().trusts(address("11.0.0.0"))).isTrue();
    assertThat(second.server().clientIp().trusts(address("192.0.2.1"))).isTrue();
    assertThat(second.policy().bans().orElseThrow().except()).containsAll(second.policy().groups());
  }
}
