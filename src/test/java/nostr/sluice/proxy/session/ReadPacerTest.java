package nostr.sluice.proxy.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ReadPacerTest {
  @AutoClose final Vertx vertx = Vertx.vertx();
  final PausedClientQueue lane = new PausedClientQueue(vertx);
  final ReadPacer pacer = new ReadPacer(lane);

  @Test
  void aClientWithinItsLimitsIsNeverHeldBack() {
    note(Verdict.ALLOWED, 10_000);
    assertThat(pacer.window()).isEqualTo(64);
    assertThat(pacer.mustPause()).isFalse();
  }

  @Test
  void aRefusalShutsTheWindowAndAdmissionsOpenItAgain() {
    note(Verdict.FORGED, 1);
    assertThat(pacer.window()).isEqualTo(1);
    note(Verdict.ALLOWED, 1);
    assertThat(pacer.window()).isEqualTo(2);
    note(Verdict.ALLOWED, 100);
    assertThat(pacer.window()).isEqualTo(64);
  }

  @Test
  void admittedMessagesInAFloodBuyNoWayRoundTheRest() {
    note(Verdict.FORGED, 63);
    note(Verdict.ALLOWED, 100);
    assertThat(pacer.mustPause()).isFalse();
    note(Verdict.FORGED, 1);
    assertThat(pacer.mustPause()).isTrue();
    vertx.runOnContext(now -> pacer.pause(() -> {}));
    await().until(() -> !pacer.mustPause());
  }

  @Test
  void floodersTakeTurns() {
    List<String> turns = new CopyOnWriteArrayList<>();
    vertx.runOnContext(
        now -> {
          flood("a", 4, turns);
          flood("b", 2, turns);
        });
    await().untilAsserted(() -> assertThat(turns).containsExactly("a", "b", "a", "b", "a", "a"));
  }

  private void flood(String name, int goes, List<String> turns) {
    if (goes > 0) {
      lane.add(
          () -> {
            turns.add(name);
            flood(name, goes - 1, turns);
          });
    }
  }

  private void note(Verdict verdict, int times) {
    for (int i = 0; i < times; i++) {
      pacer.record(verdict);
    }
  }
}
