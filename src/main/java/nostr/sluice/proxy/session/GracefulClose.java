package nostr.sluice.proxy.session;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import java.time.Duration;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.WebSocketPeer;
import org.jspecify.annotations.Nullable;

/**
 * Ends a session for a stop, a ban or a block, once all that the client has sent is answered. New
 * messages are refused meanwhile.
 */
final class GracefulClose {
  /** The longest wait for the answers. */
  static final Duration GRACE = ofSeconds(2);

  /** The longest wait for a verdict. It leaves time to answer the messages behind that one. */
  private static final Duration VERDICT_WAIT = ofMillis(1_500);

  /** The client must be silent for this long, or a message could cross the close frame. */
  private static final Duration QUIET_PERIOD = ofMillis(100);

  private final WebSocketPeer client;
  private final ClientReader clientReader;
  private final MessageDispatcher dispatcher;
  private final SessionState state;
  private final Runnable wake;
  private @Nullable Runnable close;
  private boolean awaitingQuiet;
  private boolean due;

  /** Calls {@code wake} when it can go on, and expects a call of {@link #advance} then. */
  GracefulClose(
      WebSocketPeer client,
      ClientReader clientReader,
      MessageDispatcher dispatcher,
      SessionState state,
      Runnable wake) {
    this.client = client;
    this.clientReader = clientReader;
    this.dispatcher = dispatcher;
    this.state = state;
    this.wake = wake;
  }

  /** Only the first call counts. */
  void begin(Verdict.Refusal refusal, Runnable sendClose) {
    if (close == null) {
      close = sendClose;
      dispatcher.refuseNew(refusal);
      client.schedule(VERDICT_WAIT, () -> dispatcher.refuseAwaited(refusal));
      client.schedule(GRACE, this::closeNow);
      wake.run();
    }
  }

  /** Call this after the client reader has handled the verdicts that have come. */
  void advance() {
    if (close == null) {
      return;
    }
    if (due) {
      close.run();
    } else if (!awaitingQuiet && isDone()) {
      awaitingQuiet = true;
      long messages = clientReader.messagesRead();
      client.schedule(
          QUIET_PERIOD,
          () -> {
            awaitingQuiet = false;
            due |= clientReader.messagesRead() == messages && isDone();
            wake.run();
          });
    }
  }

  private boolean isDone() {
    return clientReader.isIdle() && !state.awaitsAnswers();
  }

  private void closeNow() {
    due = true;
    wake.run();
  }
}
