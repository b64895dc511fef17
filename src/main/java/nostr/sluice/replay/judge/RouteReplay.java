package nostr.sluice.replay.judge;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Locale;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.replay.input.ExportedEvent;
import nostr.sluice.replay.report.RouteResult;
import nostr.sluice.store.memory.MemoryStore;

/**
 * Puts events to the real engine, each at its own {@code created_at}. The checks that an export
 * cannot show are taken out of the policy first, so that they cannot change what the others see.
 */
public final class RouteReplay {
  /**
   * What a replay may hold.
   *
   * @param waitingBytes of the messages that are delayed at one time
   */
  public record Memory(long counterBytes, long waitingBytes) {
    /** A parsed event takes several times the bytes of its message. */
    public static final Memory SHARE_OF_HEAP =
        new Memory(HeapBudget.forCounters(), HeapBudget.forCounters() / 32);
  }

  private final ReplayClock clock = new ReplayClock();
  private final AuthorConnections connections = new AuthorConnections();
  private final Memory memory;
  private final MemoryStore store;
  private final PolicyEngine engine;
  private final CheckList checks;
  private final Policy policy;
  private final Policy withoutDelays;
  private long admitted;
  private long delayed;
  private long refused;
  private long judgedWithoutCounters;
  private long judgedWithoutDelays;

  /** The result has {@code listed} authors, subjects and samples for each check, at most. */
  public RouteReplay(Config config, Route route, int listed, Memory memory) {
    this.memory = memory;
    store = new MemoryStore(clock::millis, memory.counterBytes);
    engine = PolicyEngine.standalone(store, clock);
    checks = new CheckList(listed);
    Policy whole = route.policy();
    policy =
        new Policy(
            whole.route(),
            new AccessSelection(checks).select(whole.access()),
            new CapSelection(checks, clock).select(whole),
            new RuleSelection(checks).select(whole.rules()),
            whole.shadow());
    withoutDelays =
        new Policy(
            policy.route(),
            policy.access(),
            policy.caps(),
            RuleSelection.withoutDelays(policy.rules()),
            policy.shadow());
    if (route.plugin() != null) {
      checks.leaveOut("plugin", route.plugin().command().get(0), "a replay runs no plugin");
    }
    if (config.policy().bans().isPresent()) {
      checks.leaveOut("bans", "of addresses", ExportGaps.NO_SENDER);
    }
  }

  /** The events must be genuine, and come in the order of their time. */
  public void judge(ExportedEvent event) {
    clock.advanceTo(event.message().createdAt() * 1000);
    judgedWithoutCounters += store.lacksEvictedEntries() ? 1 : 0;
    if (connections.waitingBytes() < memory.waitingBytes) {
      connections.send(event, client -> decide(policy, client, event));
    } else {
      judgedWithoutDelays++;
      decide(withoutDelays, Client.stranger(), event);
    }
  }

  /** Lets the events that still wait have their verdicts first. */
  public RouteResult finish() {
    clock.advanceUntilNobodySleeps();
    var warnings = new ArrayList<String>();
    if (judgedWithoutCounters > 0) {
      warnings.add(
          memoryWarning(
              "The counters did not fit",
              judgedWithoutCounters,
              "with some missing, so refusals may be too few"));
    }
    if (judgedWithoutDelays > 0) {
      warnings.add(
          memoryWarning(
              "The delayed events did not fit",
              judgedWithoutDelays,
              "without a delay, so refusals may be too many"));
    }
    return new RouteResult(
        policy.route(), admitted, delayed, refused, checks.results(), checks.notJudged(), warnings);
  }

  private Future<Verdict> decide(Policy inForce, Client client, ExportedEvent event) {
    var request = AdmissionRequest.of(client, event.message(), event.bytes());
    var outcome = new EventOutcome(inForce, checks, event, request);
    long arrived = clock.millis();
    return engine
        .decide(outcome, request)
        .onSuccess(
            verdict -> {
              if (verdict instanceof Verdict.Allowed allowed) {
                admitted++;
                delayed += clock.millis() > arrived ? 1 : 0;
                outcome.onAdmitted(allowed, clock.millis() - arrived);
              } else {
                refused++;
                outcome.onRefused((Verdict.Refusal) verdict);
              }
            });
  }

  private static String memoryWarning(String cause, long events, String effect) {
    return String.format(
        Locale.ROOT,
        "%s in memory. %,d events were judged %s. Raise -Xmx in JAVA_OPTS.",
        cause,
        events,
        effect);
  }
}
