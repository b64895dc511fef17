package nostr.sluice.proxy.session;

import java.time.Duration;
import nostr.sluice.metrics.RelayTimeUse;
import nostr.sluice.nostr.QueryShape;
import nostr.sluice.nostr.Verb;
import org.jspecify.annotations.Nullable;

/** Takes the relay time of one read to the client's rules and to the metrics. */
final class ReadCost {
  private final SessionContext context;
  private final Verb verb;
  private final SentReads sent;

  /** Kept for its shape, until the queue first reports on the read. */
  private @Nullable ParsedMessage parsed;

  private String shape = "";
  private long total;

  ReadCost(SessionContext context, ParsedMessage parsed, SentReads sent) {
    this.context = context;
    this.verb = parsed.message().verb();
    this.sent = sent;
    this.parsed = parsed;
  }

  /** Any thread may call this. With {@code answered}, it is the last part. */
  void add(long nanos, boolean answered) {
    context.clientPeer().execute(() -> charge(nanos, answered));
  }

  private void charge(long nanos, boolean answered) {
    boolean isFirstPart = parsed != null;
    total += nanos;
    context.relayTime().charge(verb, Duration.ofNanos(nanos), isFirstPart);
    var use = new RelayTimeUse(context.client().ip(), nanos, isFirstPart, total, this::shape);
    context.route().metrics().queue().used(use);
    if (parsed != null) {
      if (!answered) {
        readShape();
      }
      sent.addBytes(-parsed.frame().payload().length);
      parsed = null;
    }
  }

  private String shape() {
    readShape();
    return shape;
  }

  private void readShape() {
    if (parsed != null && shape.isEmpty()) {
      shape = QueryShape.of(verb, parsed.frame().payload());
    }
  }
}
