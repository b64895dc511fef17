package nostr.sluice.app;

import static nostr.sluice.testing.FollowListRelay.followList;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.FollowListRelay;
import nostr.sluice.testing.SluiceProcess;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A web of trust of 100,000 keys in the packaged program, with a heap of 96 MiB. */
class WebOfTrustIT {
  private static final int FRIENDS = 1_000;
  private static final int SHARED_KEYS = 100_000;

  @AutoClose final FollowListRelay relay = new FollowListRelay();
  @AutoClose SluiceProcess sluice;
  @TempDir Path folder;
  final Random random = new Random(1);
  final Signer owner = Signer.random();
  final Signer member = Signer.random();

  @Test
  void itLoadsWhileClientsAreServedAndOutlastsAKill() throws IOException {
    storeLists();
    Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml());
    sluice = SluiceProcess.start(file, "-Xmx96m", SluiceProcess.OPTIMISED);

    long start = System.nanoTime();
    LongSummaryStatistics answerMillis = publishUntilLoaded();
    System.out.printf(
        "Loaded in %d ms. Meanwhile, answers in ms: %s%n", millisSince(start), answerMillis);

    assertThat(answerMillis.getCount()).isGreaterThan(1);
    assertThat(answerMillis.getMax()).isLessThan(5_000);
    assertHoldsTheWeb();

    sluice.signal("KILL");
    sluice.exitCode();
    relay.intercept(silence -> true);
    sluice = SluiceProcess.start(file, "-Xmx96m");
    assertHoldsTheWeb();
  }

  /**
   * 650,000 follows in 47 MB. A list has 600 keys, and every fiftieth has 3,100, which is 226 kB.
   * Each shared key has four followers, and the other 250,000 keys have one.
   */
  private void storeLists() {
    var shared = new ArrayList<>(randomKeys(SHARED_KEYS - 1));
    shared.add(member.pubkey());
    var friends = new ArrayList<String>();
    for (int i = 0; i < FRIENDS; i++) {
      int from = i * 400 % SHARED_KEYS;
      var follows = new ArrayList<>(shared.subList(from, from + 400));
      follows.addAll(randomKeys(i % 50 == 0 ? 2_700 : 200));
      Signer friend = Signer.random();
      friends.add(friend.pubkey());
      relay.store(followList(friend, 1, follows));
    }
    relay.store(followList(owner, 1, friends));
  }

  private String yaml() {
    return config(
            relay.server(), "writers: web", "limits: []", "public_urls: wss://relay.example.com")
        + "state_dir: state\n"
        + "groups: { web: { follows: { of: '%s', depth: 2, min_followers: 2 } } }"
            .formatted(owner.pubkey());
  }

  private LongSummaryStatistics publishUntilLoaded() {
    var answerMillis = new LongSummaryStatistics();
    try (TestSocket client = sluice.connect()) {
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofMillis(20))
          .until(
              () -> {
                String event = note(owner);
                long start = System.nanoTime();
                assertThat(outcome(client.ask(event))).isEqualTo("ok");
                answerMillis.accept(millisSince(start));
                return sluice.admin("/readyz").startsWith("200");
              });
    }
    return answerMillis;
  }

  private void assertHoldsTheWeb() {
    assertThat(sluice.metric("sluice_group_members")).isEqualTo(1 + FRIENDS + SHARED_KEYS);
    try (TestSocket client = sluice.connect()) {
      assertThat(outcome(client.ask(note(member)))).isEqualTo("ok");
      assertThat(outcome(client.ask(note(Signer.random())))).isEqualTo("restricted");
    }
  }

  private List<String> randomKeys(int count) {
    return Stream.generate(this::randomKey).limit(count).toList();
  }

  private String randomKey() {
    byte[] key = new byte[32];
    random.nextBytes(key);
    return HexFormat.of().formatHex(key);
  }

  private static long millisSince(long startNanos) {
    return Duration.ofNanos(System.nanoTime() - startNanos).toMillis();
  }
}
