package nostr.sluice.refusals;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.policy.verdict.Verdict;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code log.refusals}: a line for each refusal and ban, up to a bound in each period. No field
 * holds text that a client chose. Any thread may use it.
 */
public final class RefusalLog {
  private static final Logger LOG = LoggerFactory.getLogger(RefusalLog.class);

  /** How often {@link #endPeriod} is to be called. */
  public static final Duration PERIOD = ofSeconds(10);

  private static final int MAX_REFUSALS = 5_000;
  private static final int MAX_BANS = 1_000;

  /** Keeps one flood from hiding the other addresses from a tool that reads the log. */
  private static final int MAX_PER_ADDRESS = 500;

  private final Map<String, Integer> linesByAddress = new HashMap<>();
  private volatile boolean enabled;
  private long refusals;
  private long bans;
  private long leftOut;

  public void setEnabled(boolean on) {
    enabled = on;
  }

  public void refused(String route, AdmissionRequest request, Verdict.Refusal refusal) {
    Client client = request.client();
    if (!enabled || !takeRefusalLine(client.ip())) {
      return;
    }
    ClientMessage.WithEvent event = request.event();
    Sender sender = Sender.of(request);
    LOG.atInfo()
        .addKeyValue("address", client.address().toString())
        .addKeyValue("client_fault", refusal.isClientFault() && !client.isReverseProxy())
        .addKeyValue("route", route)
        .addKeyValue("rule", refusal.rule())
        .addKeyValue("type", request.type())
        .addKeyValue("key", sender.pubkey())
        .addKeyValue("evidence", sender.evidence())
        .addKeyValue("kind", event == null ? null : event.kind())
        .log("refusal");
  }

  /** For a ban that this replica made. */
  public void banned(Ban ban) {
    if (!enabled || !takeBanLine()) {
      return;
    }
    BanTarget target = ban.target();
    LOG.atInfo()
        .addKeyValue(fieldOf(target), target.value())
        .addKeyValue("route", ban.scope().route())
        .addKeyValue("until", ban.isForever() ? "forever" : ban.until().toString())
        .addKeyValue(ban.automatic() ? "rule" : "by", ban.origin().by())
        .addKeyValue("reason", ban.origin().reason())
        .log("ban");
  }

  public synchronized void endPeriod() {
    if (leftOut > 0) {
      LOG.atInfo().addKeyValue("lines", leftOut).log("left-out");
    }
    linesByAddress.clear();
    refusals = 0;
    bans = 0;
    leftOut = 0;
  }

  /** The same names as in the line of a refusal. */
  private static String fieldOf(BanTarget target) {
    return switch (target.type()) {
      case "ip" -> "address";
      case "pubkey" -> "key";
      default -> target.type();
    };
  }

  private synchronized boolean takeRefusalLine(String address) {
    boolean fits =
        refusals < MAX_REFUSALS
            && linesByAddress.merge(address, 1, Integer::sum) <= MAX_PER_ADDRESS;
    if (fits) {
      refusals++;
    } else {
      leftOut++;
    }
    return fits;
  }

  private synchronized boolean takeBanLine() {
    boolean fits = ++bans <= MAX_BANS;
    if (!fits) {
      leftOut++;
    }
    return fits;
  }
}
