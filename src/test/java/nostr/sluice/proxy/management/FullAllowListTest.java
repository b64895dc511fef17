package nostr.sluice.proxy.management;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Future;
import io.vertx.core.json.JsonArray;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.Config;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.ban.AllowList;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.ban.BanOrigin;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.ban.BanScope;
import nostr.sluice.policy.verdict.BanTarget;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Without sockets, since it takes thousands of calls to fill the allow list. */
class FullAllowListTest {
  private static final String CONFIG =
      """
      groups: { owner: { pubkeys: [%s] } }
      routes: [{ name: main, upstream: 'ws://127.0.0.1:1', managers: [owner] }]
      """;

  private final String manager = Signer.random().pubkey();
  private final String alice = Signer.random().pubkey();
  private final ReplicaBroadcast broadcast = new ReplicaBroadcast();
  private final BanLists lists =
      new BanLists(
          new BanRegistry(Optional::empty, broadcast, InstantSource.system(), ban -> {}),
          new AllowList(broadcast, InstantSource.system(), () -> {}),
          Future::succeededFuture);

  @Test
  void aKeyThatDoesNotFitStaysBannedUntilThereIsRoom(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("sluice.yaml"), CONFIG.formatted(manager));
    Config config = new ConfigLoader(file, Map.of(), Map.of()).load();
    fillAllowList();
    call(config, "banpubkey", alice);

    assertThatThrownBy(() -> call(config, "allowpubkey", alice)).hasMessage(BanLists.FULL);
    assertThat(lists.inForce().all()).hasSize(1);

    call(config, "unallowpubkey", key(0));
    assertThat(call(config, "allowpubkey", alice)).isEqualTo(true);
    assertThat(lists.inForce().all()).isEmpty();
  }

  private void fillAllowList() {
    var origin = new BanOrigin(BanOrigin.Cause.OPERATOR, "", "");
    int next = 0;
    while (lists.allowList().allow(new BanScope(new BanTarget.Key(key(next)), "main"), origin)) {
      next++;
    }
  }

  private static String key(int number) {
    return "%064x".formatted(number);
  }

  private Object call(Config config, String method, String pubkey) {
    IpAddress from = IpAddress.parse("192.0.2.1").orElseThrow();
    var call = new ManagementCall(method, JsonArray.of(pubkey));
    return new ManagementMethods(lists, config, config.routes().get(0), manager, from, call).run();
  }
}
