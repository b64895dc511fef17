package nostr.sluice.refusals;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * This replica's refusals of the last day, and the addresses that each key came from. A banned
 * address is refused before it can show a key, so only those visits can tie the two together. Any
 * thread may use it.
 */
public final class RecentActivity {
  /** How often {@link #forgetOld} is to be called. */
  public static final Duration SWEEP_PERIOD = ofMinutes(10);

  private static final Duration RETENTION = ofHours(24);
  private static final int MAX_ENTRIES = 50_000;
  private static final int BYTES_PER_ENTRY = 700;

  /** A look-up returns at most this many refusals, and as many visits. */
  private static final int MAX_FOUND = 20;

  /** Whom a look-up is about. An entry need match only one of the two. */
  public record Query(@Nullable String ip, @Nullable String pubkey) {
    boolean matches(Sender sender) {
      return sender.ip().equals(ip) || (pubkey != null && pubkey.equals(sender.pubkey()));
    }
  }

  private final InstantSource clock;
  private final ActivityTable refusals;
  private final ActivityTable visits;
  private volatile boolean enabled;

  public RecentActivity(InstantSource clock) {
    this.clock = clock;
    long each = Math.min(MAX_ENTRIES, HeapBudget.forRecentRefusals() / BYTES_PER_ENTRY / 2);
    refusals = new ActivityTable(each);
    visits = new ActivityTable(each);
  }

  /** Turning it off forgets everything. */
  public void setEnabled(boolean on) {
    enabled = on;
    forgetOld();
  }

  public void record(String route, AdmissionRequest request, Verdict verdict) {
    if (!enabled) {
      return;
    }
    Client client = request.client();
    if (verdict instanceof Verdict.Refusal refusal) {
      Sender sender = Sender.of(request);
      addRefusal(sender, route, request, refusal);
      if (client.isAuthenticated() && sender.evidence() != Evidence.AUTHENTICATED) {
        addRefusal(Sender.authenticated(client), route, request, refusal);
      }
    }
    boolean isAuth = request.type() == RequestType.AUTH && verdict instanceof Verdict.Allowed;
    if (isAuth || client.setFirstAuthor(request.author())) {
      var visit = new Activity.Identity(Sender.of(request), route, null, null);
      visits.add(visit, clock.millis(), () -> null);
    }
  }

  /** Reads every entry, so it is not for an event loop. */
  public List<Activity> find(Query query) {
    var byKey = new Query(null, query.pubkey);
    return merged(
        Stream.concat(
            refusals.find(query::matches).stream(), visits.find(byKey::matches).stream()));
  }

  /** Reads every entry, so it is not for an event loop. */
  public void forgetOld() {
    long oldest = enabled ? clock.millis() - RETENTION.toMillis() : Long.MAX_VALUE;
    refusals.removeBefore(oldest);
    visits.removeBefore(oldest);
  }

  /**
   * Adds up equal entries, and returns the latest first. Where there are too many, those that
   * anyone could have caused are left out first.
   */
  static List<Activity> merged(Stream<Activity> entries) {
    Comparator<Activity> latestFirst = comparingLong(Activity::lastMillis).reversed();
    return entries
        .collect(Collectors.toMap(Activity::identity, entry -> entry, Activity::plus))
        .values()
        .stream()
        .sorted(comparing(Activity::sender, Sender.BEST_EVIDENCE_FIRST).thenComparing(latestFirst))
        .collect(Collectors.partitioningBy(entry -> entry.refusal() == null))
        .values()
        .stream()
        .flatMap(part -> part.stream().limit(MAX_FOUND))
        .sorted(latestFirst)
        .toList();
  }

  private void addRefusal(
      Sender sender, String route, AdmissionRequest request, Verdict.Refusal refusal) {
    refusals.add(
        new Activity.Identity(sender, route, refusal.rule(), request.type()),
        clock.millis(),
        () -> Activity.Refusal.of(request, refusal));
  }
}
