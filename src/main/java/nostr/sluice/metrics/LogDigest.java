package nostr.sluice.metrics;

import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.client.Client;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts refusals, bans and relay failures, and logs a summary in place of a line for each. */
public final class LogDigest {
  private static final Logger LOG = LoggerFactory.getLogger(LogDigest.class);

  private static final int MAX_BAN_LINES = 20;

  private final Map<String, Map<String, MajorityVote>> refusals = new TreeMap<>();
  private final Map<String, MajorityVote> relayFailures = new TreeMap<>();

  private long bans;

  /** The first few since the last summary are logged at once. */
  synchronized void banned(Ban ban) {
    if (++bans <= MAX_BAN_LINES) {
      LOG.info(
          "Banned {} until {}, since it earned more refusals than bans.after allows (ban {} in a row)",
          ban.ip(),
          ban.until().truncatedTo(ChronoUnit.SECONDS),
          ban.level());
    }
  }

  synchronized void refused(String route, String cause, Client client) {
    refusals
        .computeIfAbsent(route, r -> new TreeMap<>())
        .computeIfAbsent(cause, c -> new MajorityVote())
        .add(client.ip());
  }

  /** The first failure since the last summary is logged at once. */
  synchronized void relayFailed(String route, String cause) {
    MajorityVote votes = relayFailures.computeIfAbsent(route, r -> new MajorityVote());
    votes.add(cause);
    if (votes.count() == 1) {
      LOG.warn("Route {} cannot reach its relay at {}", route, cause);
    }
  }

  /** Logs what has happened since the last call, if anything has. */
  public synchronized void flush() {
    refusals.forEach(
        (route, causes) -> {
          var summary = new StringJoiner(", ");
          causes.forEach(
              (cause, votes) ->
                  summary.add(
                      "%d %s (such as from %s)".formatted(votes.count(), cause, votes.leader())));
          LOG.info("Route {} refused: {}", route, summary);
        });
    relayFailures.forEach(
        (route, votes) -> {
          if (votes.count() > 1) {
            LOG.warn("Route {} failed to reach its relay {} times", route, votes.count());
          }
        });
    if (bans > MAX_BAN_LINES) {
      LOG.info("Banned {} more addresses; the status page lists them", bans - MAX_BAN_LINES);
    }
    bans = 0;
    refusals.clear();
    relayFailures.clear();
  }
}
