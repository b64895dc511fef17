package nostr.sluice.policy.budget;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.Store;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.CounterKey.SpentBy;
import nostr.sluice.policy.key.CounterQuery;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.key.PerKind;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.rule.CounterName;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;

/** Looks up and resets the counters of an address or a key. Any thread may use it. */
public final class BudgetService {
  private static final String TOPIC = "reset";
  private static final int MAX_KINDS_SHOWN = 32;
  private static final int KINDS_IN_A_PAGE = 256;

  /** An event loop runs all its queued tasks before it reads a socket, so a page must wait. */
  private static final Executor AFTER_A_PAUSE =
      CompletableFuture.delayedExecutor(1, MILLISECONDS, Runnable::run);

  /**
   * One counter of a rule.
   *
   * @param kind for a rule that counts each kind apart
   * @param balance empty if the counter depends on more than was asked, such as a connection
   */
  public record Budget(Rule rule, Optional<Integer> kind, Optional<Balance> balance) {
    /** Whether this counter refuses or delays its owner now, and a reset would end that. */
    public boolean needsReset() {
      return rule.action() != RuleAction.SHADOW
          && !isShared(rule)
          && balance.filter(known -> !known.retryIn().isZero()).isPresent();
    }
  }

  /** Runs an action on a thread that may use the store. */
  public interface StoreAccess {
    <T> Future<T> with(Function<Store, Future<T>> action);
  }

  private final StoreAccess store;
  private final ReplicaBroadcast broadcast;
  private final FingerprintSecret secret;

  /** Each replica runs {@code afterReset} when any replica has reset a budget. */
  public BudgetService(
      StoreAccess store,
      ReplicaBroadcast broadcast,
      FingerprintSecret secret,
      Runnable afterReset) {
    this.store = store;
    this.broadcast = broadcast;
    this.secret = secret;
    broadcast.subscribe(TOPIC, message -> afterReset.run());
  }

  /** The rules that can apply to this client, this key, or both. Fails while Redis is down. */
  public Future<List<Budget>> of(Policy policy, Optional<Client> client, Optional<String> pubkey) {
    var query = new CounterQuery(policy.route(), client, pubkey, 0);
    return store.with(
        counters ->
            Future.all(
                    policy.rules().all().stream()
                        .filter(rule -> canApply(rule, query))
                        .flatMap(rule -> budgets(rule, query, counters))
                        .toList())
                .map(all -> all.<Budget>list()));
  }

  /**
   * Empties the counters of this client, its subnet, this key and its inbox. Of one that all share,
   * it empties only their own share.
   */
  public Future<Void> reset(Policy policy, Optional<Client> client, Optional<String> pubkey) {
    var query = new CounterQuery(policy.route(), client, pubkey, 0);
    List<Supplier<List<String>>> pages =
        policy.rules().all().stream()
            .filter(rule -> namesCounter(rule, query))
            .filter(rule -> !isShared(rule) || rule.share() != null)
            .flatMap(rule -> pages(rule, query))
            .toList();
    return resetInTurn(pages).onSuccess(done -> broadcast.publish(TOPIC, "budget", ofMinutes(1)));
  }

  /**
   * Blocks the event loop and the store for only one page at a time. A page that fails does not
   * stop the rest, since the counters in memory can be emptied while Redis is down.
   */
  private Future<Void> resetInTurn(List<Supplier<List<String>>> pages) {
    var resets = new ArrayList<Future<Void>>();
    Future<Void> turn = Future.succeededFuture();
    for (Supplier<List<String>> page : pages) {
      Future<Void> reset = turn.compose(now -> store.with(counters -> counters.reset(page.get())));
      resets.add(reset);
      turn = reset.transform(ended -> Future.future(next -> AFTER_A_PAUSE.execute(next::complete)));
    }
    return Future.join(resets).mapEmpty();
  }

  /** A rule per kind can have 65,536 counters, so a page's names are made when its turn comes. */
  private Stream<Supplier<List<String>>> pages(Rule rule, CounterQuery query) {
    int[] kinds = kinds(rule).toArray();
    return IntStream.iterate(0, from -> from < kinds.length, from -> from + KINDS_IN_A_PAGE)
        .mapToObj(
            from ->
                () ->
                    Arrays.stream(kinds, from, Math.min(kinds.length, from + KINDS_IN_A_PAGE))
                        .mapToObj(kind -> counter(rule, query.withKind(kind)))
                        .flatMap(name -> toReset(rule, name, query))
                        .toList());
  }

  private Stream<Future<Budget>> budgets(Rule rule, CounterQuery query, Store counters) {
    if (!namesCounter(rule, query) || kinds(rule).skip(MAX_KINDS_SHOWN).findAny().isPresent()) {
      return Stream.of(
          Future.succeededFuture(new Budget(rule, Optional.empty(), Optional.empty())));
    }
    return kinds(rule)
        .mapToObj(
            kind -> {
              Optional<Integer> shown = isPerKind(rule) ? Optional.of(kind) : Optional.empty();
              String counter = counter(rule, query.withKind(kind));
              return counters
                  .balance(
                      rule.limit(), counter, shares(rule, counter, query).findFirst().orElse(null))
                  .map(balance -> new Budget(rule, shown, Optional.of(balance)));
            });
  }

  /** One kind for each of the rule's counters. Any kind will do unless it counts per kind. */
  private static IntStream kinds(Rule rule) {
    return isPerKind(rule) ? rule.kinds().stream() : IntStream.of(0);
  }

  private static boolean isPerKind(Rule rule) {
    return rule.per().stream().anyMatch(PerKind.class::isInstance);
  }

  private static boolean namesCounter(Rule rule, CounterQuery query) {
    return rule.per().stream().allMatch(key -> key.valueOf(query).isPresent());
  }

  private String counter(Rule rule, CounterQuery query) {
    List<String> values = rule.per().stream().map(key -> key.valueOf(query).orElseThrow()).toList();
    return CounterName.of(query.route(), rule, values, secret);
  }

  /**
   * Whether all clients spend the counter. A look-up finds a tag's counter only as a key's own
   * inbox, so that counter is not shared.
   */
  private static boolean isShared(Rule rule) {
    return rule.subject().spentBy() == SpentBy.ANYONE && !rule.readsEventBody();
  }

  private Stream<String> toReset(Rule rule, String counter, CounterQuery query) {
    if (isShared(rule)) {
      return shares(rule, counter, query);
    }
    return rule.isPerAuthor()
        ? Stream.of(counter, counter + CounterName.REPLAYS)
        : Stream.concat(Stream.of(counter), shares(rule, counter, query));
  }

  /**
   * The sender's shares of a counter. Under {@code share: pubkey}, its address may have one too.
   */
  private Stream<String> shares(Rule rule, String counter, CounterQuery query) {
    SingleValueKey share = rule.share();
    if (share == null) {
      return Stream.empty();
    }
    return Stream.of(share.valueOf(query), query.client().map(Client::ip))
        .flatMap(Optional::stream)
        .map(sender -> CounterName.ofShare(counter, share, sender, secret));
  }

  /** Whether the rule applies to such a client, before or after it has authenticated. */
  private static boolean canApply(Rule rule, CounterQuery query) {
    String pubkey = query.pubkey().orElse(null);
    var client = new Client(query.client().map(Client::address).orElse(new IpAddress(0, 0)), 128);
    boolean whileAnonymous = rule.selector().selects(client, pubkey);
    client.authenticate(query.pubkey().orElse(""), pubkey != null);
    return whileAnonymous || rule.selector().selects(client, pubkey);
  }
}
