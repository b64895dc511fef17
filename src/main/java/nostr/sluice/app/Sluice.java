package nostr.sluice.app;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import nostr.sluice.admin.AdminServer;
import nostr.sluice.admin.Readiness;
import nostr.sluice.admin.api.ApiContext;
import nostr.sluice.admin.api.ReloadResult;
import nostr.sluice.admin.probe.ProbeScheduler;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.TlsSettings;
import nostr.sluice.config.describe.ConfigDescription;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.config.load.Flag;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.log.LogConfigurator;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.TrafficHistory;
import nostr.sluice.net.Endpoint;
import nostr.sluice.nostr.Schnorr;
import nostr.sluice.plugin.PluginRegistry;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.proxy.ProxyServer;
import nostr.sluice.proxy.info.RelayLimitsFetcher;
import nostr.sluice.proxy.queue.RouteQueues;
import nostr.sluice.proxy.routing.RouteTable;
import nostr.sluice.refresh.GroupRefreshes;
import nostr.sluice.refusals.ActivitySearch;
import nostr.sluice.refusals.RecentActivity;
import nostr.sluice.refusals.RefusalLog;
import nostr.sluice.state.StateFolder;
import nostr.sluice.store.memory.MemoryStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running Sluice. Its methods block, so they are not for an event loop. */
public final class Sluice implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Sluice.class);
  private static final Duration DIGEST_PERIOD = ofSeconds(30);
  private static final Duration CLEAN_UP_PERIOD = ofSeconds(1);

  /** How long a start or a reload waits for the relays' NIP-11 documents. */
  private static final Duration DOCUMENT_WAIT = ofSeconds(1);

  private final Vertx vertx;
  private final ConfigLoader loader;
  private final Config initialConfig;
  private final @Nullable StateFolder state;
  private final Metrics metrics = new Metrics();
  private final PluginRegistry plugins = new PluginRegistry(metrics);
  private final RelayLimitsFetcher relayLimits;
  private final RouteTable routeTable;
  private final RouteQueues queues;
  private final StoreFactory stores;
  private final ReplicaBroadcast broadcast = new ReplicaBroadcast();
  private final FingerprintSecret secret = new FingerprintSecret(broadcast);
  private final SharedBans bans;
  private final ActivitySearch activity;
  private final BudgetService budgets;
  private final ProbeScheduler probes;
  private final GroupRefreshes groups;
  private final Readiness readiness;
  private final EventLoops loops = new EventLoops();
  private volatile List<String> warnings;
  private int adminPort;

  private Sluice(
      ConfigLoader loader,
      Config config,
      MemoryStore memory,
      @Nullable StateFolder state,
      VertxOptions options) {
    this.loader = loader;
    this.state = state;
    vertx = Vertx.vertx(options);
    initialConfig = config;
    warnings = config.warnings();
    relayLimits = new RelayLimitsFetcher(vertx);
    routeTable = new RouteTable(config, metrics, relayLimits::of);
    queues = new RouteQueues(vertx, metrics);
    stores = new StoreFactory(routeTable::config, memory, metrics);
    bans = new SharedBans(routeTable::config, broadcast, state, metrics, this::recheckConnections);
    activity = new ActivitySearch(vertx, metrics.refusals().recent(), broadcast);
    budgets = new BudgetService(loops::withStore, broadcast, secret, stores::clearRefusalCache);
    probes = new ProbeScheduler(vertx, metrics);
    groups = new GroupRefreshes(routeTable::config, state, options, this::recheckConnections);
    readiness = new Readiness(routeTable::config, stores::anyRedisMasterIsUp, probes::anyReachable);
  }

  /** Starts with a config from this loader, and returns once both ports are open. */
  public static Sluice start(ConfigLoader loader, Config config, MemoryStore memory)
      throws IOException {
    return start(loader, config, memory, EventLoops.options());
  }

  static Sluice start(ConfigLoader loader, Config config, MemoryStore memory, VertxOptions options)
      throws IOException {
    LogConfigurator.apply(config.log());
    Schnorr.load();
    StateFolder state = config.stateDir() == null ? null : StateFolder.open(config.stateDir());
    var sluice = new Sluice(loader, config, memory, state, options);
    try {
      sluice.listen();
    } catch (IOException | RuntimeException e) {
      sluice.close();
      throw e;
    }
    return sluice;
  }

  public Endpoint address() {
    return initialConfig.server().listen().withPort(loops.port());
  }

  public Endpoint adminAddress() {
    return initialConfig.admin().listen().withPort(adminPort);
  }

  /** Puts a new config in force under the open connections. A bad one changes nothing. */
  public synchronized ReloadResult reload() {
    Config next;
    List<Route> inUse;
    try {
      next = loader.reload(config());
      inUse = routeTable.inUseWith(next.routes());
      prepareReload(next, inUse);
    } catch (ConfigException | RuntimeException e) {
      metrics.reloaded(false);
      LOG.error("Kept the old config, since the new one has problems:\n{}", e.getMessage());
      return new ReloadResult(false, String.valueOf(e.getMessage()).lines().toList());
    }
    var found = new ArrayList<>(next.warnings());
    RestartOnlySettings.changedBetween(initialConfig, next)
        .forEach(setting -> found.add("A change of " + setting + " needs a restart"));
    try {
      applyReload(next, inUse);
      metrics.reloaded(true);
    } catch (RuntimeException e) {
      metrics.reloaded(false);
      LOG.error("A part of the reload failed", e);
      found.add("The new config is in force, but a part of the reload failed; see the log");
    }
    warnings = List.copyOf(found);
    warnings.forEach(LOG::warn);
    ConfigDescription.shadowNotice(next).ifPresent(LOG::info);
    LOG.info("Reloaded the config");
    return new ReloadResult(true, warnings);
  }

  /** The config in force. */
  public Config config() {
    return routeTable.config();
  }

  /** Stops accepting, and returns when every connection is closed. */
  public void drain() {
    Duration period = config().server().drain();
    readiness.markDraining();
    join(loops.onEach(server -> server.drain(period)));
  }

  @Override
  public void close() {
    groups.close();
    join(probes.stop());
    vertx.close().await();
    plugins.close();
    bans.close();
    metrics.refusals().digest().flush();
    metrics.refusals().log().endPeriod();
    metrics.close();
    LogConfigurator.flush();
  }

  private void listen() throws IOException {
    groups.prepare(initialConfig);
    bans.prepare(initialConfig);
    metrics.refusals().configure(initialConfig);
    metrics.groups().update(initialConfig.policy().groups());
    plugins.start(initialConfig.routes());
    queues.update(initialConfig.routes());
    probes.update(initialConfig.routes());
    fetchRelayLimits(initialConfig);
    ConfigDescription.shadowNotice(initialConfig).ifPresent(LOG::info);
    var shared =
        new ProxyVerticle.Shared(
            routeTable, queues, stores, broadcast, secret, bans.lists(), plugins);
    announceSecret();
    awaitListening(loops.start(vertx, shared), initialConfig.server().listen(), Flag.LISTEN);
    groups.start();
    Endpoint admin = initialConfig.admin().listen();
    var api =
        new ApiContext(
            routeTable::config,
            metrics,
            bans.lists(),
            activity,
            budgets,
            stores::redisIsUp,
            stores::partialRedisOutages,
            readiness::notReadyReason,
            this::allWarnings,
            () -> vertx.executeBlocking(this::reload, false));
    adminPort = awaitListening(AdminServer.listen(vertx, admin, api), admin, Flag.ADMIN_LISTEN);
    startTimers();
  }

  /** All that may refuse the new config, or must be ready before it is in force. */
  private void prepareReload(Config next, List<Route> inUse) throws ConfigException {
    RestartOnlySettings.requireSameStore(initialConfig, next);
    TlsSettings tls = next.server().tls();
    if (tls != null && initialConfig.server().tls() != null) {
      Duration timeout = next.server().timeouts().handshake();
      join(loops.runOnEach(server -> server.useCertificate(tls, timeout)));
    }
    fetchRelayLimits(next);
    plugins.start(inUse);
    groups.prepare(next);
    bans.prepare(next);
    queues.update(next.routes());
  }

  private void applyReload(Config next, List<Route> inUse) {
    if (!next.server().clientIp().equals(config().server().clientIp())) {
      metrics.warnings().clear();
    }
    routeTable.update(next);
    announceSecret();
    readiness.reloaded();
    groups.start();
    metrics.groups().update(next.policy().groups());
    join(loops.runOnEach(ProxyServer::applyReload));
    plugins.stopOthers(inUse);
    groups.freeUnused(inUse);
    probes.update(next.routes());
    LogConfigurator.apply(next.log());
    metrics.refusals().configure(next);
  }

  private List<String> allWarnings() {
    var all = new ArrayList<>(warnings);
    all.addAll(state == null ? List.of() : state.warnings());
    bans.warning().ifPresent(all::add);
    all.addAll(probes.warnings(config().routes()));
    return all;
  }

  private void startTimers() {
    every(FingerprintSecret.RENEWAL, this::announceSecret);
    every(SharedBans.RENEWAL, broadcast::resendState);
    every(TrafficHistory.STEP, metrics.history()::sample);
    every(RelayLimitsFetcher.PERIOD, () -> relayLimits.fetch(config().routes()));
    every(CLEAN_UP_PERIOD, onWorker(this::cleanUpRemovedRoutes));
    every(DIGEST_PERIOD, onWorker(metrics.refusals().digest()::flush));
    every(RefusalLog.PERIOD, metrics.refusals().log()::endPeriod);
    every(RecentActivity.SWEEP_PERIOD, onWorker(metrics.refusals().recent()::forgetOld));
  }

  private void every(Duration period, Runnable task) {
    vertx.setPeriodic(period.toMillis(), timer -> task.run());
  }

  private Runnable onWorker(Runnable task) {
    return () -> vertx.executeBlocking(Executors.callable(task));
  }

  private void fetchRelayLimits(Config config) {
    Future<?> fetched = relayLimits.fetch(config.routes());
    join(fetched.timeout(DOCUMENT_WAIT.toMillis(), MILLISECONDS).otherwiseEmpty());
  }

  /** A route that has left the config keeps its plugin and groups while it has connections. */
  private synchronized void cleanUpRemovedRoutes() {
    if (routeTable.forgetUnused()) {
      List<Route> inUse = routeTable.inUseWith(List.of());
      plugins.stopOthers(inUse);
      groups.freeUnused(inUse);
    }
  }

  /** Applies a group's new members to the open connections. It does not wait for the loops. */
  private void recheckConnections() {
    routeTable.groupsChanged();
    loops.runOnEach(ProxyServer::applyReload);
  }

  /** Without a rule that needs it, nothing is written to Redis. */
  private void announceSecret() {
    if (config().routes().stream()
        .flatMap(route -> route.policy().rules().all().stream())
        .anyMatch(Rule::readsEventBody)) {
      secret.announce();
    }
  }

  private static <T> T awaitListening(Future<T> listening, Endpoint endpoint, Flag flag)
      throws IOException {
    try {
      return listening.await();
    } catch (Exception e) {
      throw new IOException(
          "cannot listen on %s: %s; choose another address with %s"
              .formatted(endpoint, e.getMessage(), flag.option()),
          e);
    }
  }

  /** {@link Future#await} refuses to block a worker thread, on which the API reloads. */
  private static void join(Future<?> work) {
    work.toCompletionStage().toCompletableFuture().join();
  }
}
