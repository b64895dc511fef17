package nostr.sluice.refresh.follows;

import static nostr.sluice.testing.FollowListRelay.followList;

import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.source.FollowsSource;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.refresh.fetch.Snapshot;
import nostr.sluice.testing.FollowListRelay;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;

/** Fetches the web of trust of one owner from relays on loopback. */
abstract class FollowsFixture {
  private final Vertx vertx = Vertx.vertx();
  private final WebSocketClient client =
      vertx.createWebSocketClient(FollowsFetcher.clientOptions());

  @AutoClose final FollowListRelay relay = new FollowListRelay();
  final List<FollowListRelay> relays = new ArrayList<>(List.of(relay));
  final Signer owner = Signer.random();
  int depth = 2;
  int minFollowers = 1;
  int maxKeys = 100_000;
  long memory = 8 << 20;

  @AfterEach
  void stop() {
    vertx.close().await();
  }

  static List<String> randomKeys(int count) {
    return Stream.generate(() -> Hex.random(32)).limit(count).toList();
  }

  /** Makes the owner follow this many keys, each of which follows one key of its own. */
  List<Signer> ownerFollows(int count) {
    List<Signer> friends = Stream.generate(Signer::random).limit(count).toList();
    relay.store(followList(owner, 1, friends.stream().map(Signer::pubkey).toList()));
    friends.forEach(friend -> relay.store(followList(friend, 1, randomKeys(1))));
    return friends;
  }

  Snapshot fetch(Snapshot last) throws IOException {
    List<Upstream> urls = relays.stream().map(each -> Upstream.parse(each.server().url())).toList();
    var source = new FollowsSource(List.of(owner.pubkey()), depth, minFollowers, maxKeys, urls);
    return new FollowsFetcher(client, source, List.of())
        .fetch(last, new RefreshMemory(() -> memory).allocate());
  }
}
