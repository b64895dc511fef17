package nostr.sluice.metrics;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.client.Client;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts refusals, bans, relay time and relay failures, and logs a summary in place of a line for
 * each.
 */
public final class LogDigest {
  private static final Logger LOG = LoggerFactory.getLogger(LogDigest.class);

  private static final int MAX_BAN_LINES = 20;
  private static final int MAX_READERS = 3;

  /** An address is named if it has used this much relay time, or this much for one read. */
  private static final long NOTABLE_NANOS = SECONDS.toNanos(1);

  private static final long NOTABLE_READ_NANOS = MILLISECONDS.toNanos(50);

  private final Map<String, Map<String, MajorityVote>> refusals = new TreeMap<>();
  private final Map<String, MajorityVote> relayFailures = new TreeMap<>();

  private final Map<String, RelayTimeUsers> relayTime = new TreeMap<>();
  private long bans;

  synchronized void watch(String route, RelayTimeUsers users) {
    relayTime.put(route, users);
  }

  /** The first few since the last summary are logged at once. */
  synchronized void banned(Ban ban) {
    if (++bans <= MAX_BAN_LINES) {
      LOG.info(
          "Banned {} until {}, since it earned more refusals than bans.after allows (ban {} in a row)",
          ban.target().value(),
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
    relayTime.forEach((route, users) -> logRelayTime(route, users.endPeriod()));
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

  private static void logRelayTime(String route, RelayTimeTable table) {
    String heaviest =
        table.heaviestFirst().stream()
            .filter(
                row -> row.nanos() >= NOTABLE_NANOS || row.costliestNanos() >= NOTABLE_READ_NANOS)
            .limit(MAX_READERS)
            .map(LogDigest::describe)
            .collect(joining("; "));
    if (!heaviest.isEmpty()) {
      long millis = NANOSECONDS.toMillis(table.totalNanos());
      LOG.info("Route {} used {} ms of its relay's time for reads: {}", route, millis, heaviest);
    }
  }

  private static String describe(RelayTimeTable.Row row) {
    String costliest =
        row.shape().isEmpty()
            ? ""
            : " (up to %d ms for %s)"
                .formatted(NANOSECONDS.toMillis(row.costliestNanos()), row.shape());
    return "%s took %d ms in %d reads%s"
        .formatted(row.address(), NANOSECONDS.toMillis(row.nanos()), row.reads(), costliest);
  }
}
