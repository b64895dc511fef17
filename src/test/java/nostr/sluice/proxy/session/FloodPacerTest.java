package nostr.sluice.proxy.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import io.vertx.junit5.VertxTestContext;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class FloodPacerTest {
  PausedClientQueue queue;
  FloodPacer pacer;

  @BeforeEach
  void create(Vertx vertx) {
    queue = new PausedClientQueue(vertx);
    pacer = new FloodPacer(queue);
  }

  @Test
  void aClientWithinItsLimitsIsNeverPaused() {
    record(Verdict.ALLOWED, 10_000);
    assertThat(pacer.window()).isEqualTo(64);
    assertThat(pacer.mustPause()).isFalse();
  }

  @Test
  void aRefusalShutsTheWindowAndAdmissionsOpenItAgain() {
    record(Verdict.FORGED, 1);
    assertThat(pacer.window()).isEqualTo(1);
    record(Verdict.ALLOWED, 1);
    assertThat(pacer.window()).isEqualTo(2);
    record(Verdict.ALLOWED, 100);
    assertThat(pacer.window()).isEqualTo(64);
  }

  @Test
  void admittedMessagesInAFloodDoNotPreventThePause(Vertx vertx, VertxTestContext test) {
    record(Verdict.FORGED, 63);
    record(Verdict.ALLOWED, 100);
    assertThat(pacer.mustPause()).isFalse();
    record(Verdict.FORGED, 1);
    assertThat(pacer.mustPause()).isTrue();
    vertx.runOnContext(
        now ->
            pacer.pause(
                () -> test.verify(() -> assertThat(pacer.mustPause()).isFalse()).completeNow()));
  }

  @Test
  void pausedClientsResumeInTurn(Vertx vertx) {
    List<String> turns = new CopyOnWriteArrayList<>();
    vertx.runOnContext(
        now -> {
          flood("a", 4, turns);
          flood("b", 2, turns);
        });
    await().untilAsserted(() -> assertThat(turns).containsExactly("a", "b", "a", "b", "a", "a"));
  }

  private void flood(String name, int pauses, List<String> turns) {
    if (pauses > 0) {
      queue.add(
          () -> {
            turns.add(name);
            flood(name, pauses - 1, turns);
          });
    }
  }

  private void record(Verdict verdict, int times) {
    for (int i = 0; i < times; i++) {
      pacer.record(verdict);
    }
  }
}
