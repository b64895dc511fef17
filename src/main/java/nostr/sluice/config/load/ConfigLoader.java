package nostr.sluice.config.load;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.AdminSettings;
import nostr.sluice.config.Config;
import nostr.sluice.config.GlobalPolicy;
import nostr.sluice.config.LogSettings;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.ServerSettings;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.FileStamp;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.config.yaml.YamlParser;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.net.Endpoint;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.client.ProofOfWorkGroup;
import org.jspecify.annotations.Nullable;

/** Makes a config from a file, flags and variables. Each load reads the file again. */
public final class ConfigLoader {

  private final @Nullable Path file;
  private final Map<Flag, String> flags;
  private final Map<String, String> environment;
  private final long listShare;
  private final ListedGroupCache groupCache = new ListedGroupCache();
  private Map<Path, FileStamp> filesRead = Map.of();

  public ConfigLoader(
      @Nullable Path file, Map<Flag, String> flags, Map<String, String> environment) {
    this(file, flags, environment, HeapBudget.forLists());
  }

  ConfigLoader(
      @Nullable Path file,
      Map<Flag, String> flags,
      Map<String, String> environment,
      long listShare) {
    this.file = file;
    this.flags = flags;
    this.environment = environment;
    this.listShare = listShare;
  }

  public Config load() throws ConfigException {
    return load(newContext());
  }

  /** Only the {@code admin} section: no list is read, and no other setting need be right. */
  public AdminSettings loadAdmin() throws ConfigException {
    BindContext context = newContext();
    Section admin = root(context, LoadMemoryBudget.atStart(listShare)).get("admin").section();
    AdminSettings settings = AdminSettings.read(admin, new Endpoint("", 0));
    context.diagnostics().throwIfAnyProblem();
    return settings;
  }

  /** Reads the config that is to replace the one in force. The lists of both must fit. */
  public synchronized Config reload(Config inForce) throws ConfigException {
    try {
      return load(
          newContext(), LoadMemoryBudget.atReload(listShare, groupCache.prepareReload(inForce)));
    } finally {
      groupCache.endReload();
    }
  }

  /**
   * The files that the last load named, also if it failed or a file was missing. A change to one
   * calls for a reload.
   */
  public synchronized Map<Path, FileStamp> filesRead() {
    return filesRead;
  }

  BindContext newContext() {
    Path folder = file == null ? null : file.toAbsolutePath().getParent();
    return new BindContext(requireNonNullElse(folder, Path.of("")), environment, new Diagnostics());
  }

  synchronized Config load(BindContext context) throws ConfigException {
    return load(context, LoadMemoryBudget.atStart(listShare));
  }

  private Config load(BindContext context, LoadMemoryBudget budget) throws ConfigException {
    try {
      Config config = read(root(context, budget), context, budget);
      for (Section section : context.sections().values()) {
        section.reportUnknownKeys(RouteReader.SETTINGS);
      }
      context.diagnostics().throwIfAnyProblem();
      return config;
    } finally {
      filesRead = Map.copyOf(context.files());
    }
  }

  /** The file, with the flags and their variables in their places. */
  private Section root(BindContext context, LoadMemoryBudget budget) throws ConfigException {
    Diagnostics diagnostics = context.diagnostics();
    YamlNode root =
        file == null
            ? new YamlNode.Blank(new SourceLocation("sluice", 0))
            : YamlParser.parse(context.watch(file), diagnostics, budget)
                .orElseThrow(diagnostics::toException);
    for (Flag flag : Flag.values()) {
      root = flag.applyTo(root, flags, context);
    }
    return new Setting(context, "", root.location(), root).section();
  }

  private Config read(Section root, BindContext context, LoadMemoryBudget budget) {
    List<GroupReader> groupReaders =
        List.of(
            new ListedGroupReader(budget, groupCache),
            RefreshedGroupReaders::url,
            RefreshedGroupReaders::follows,
            new PhraseGroupReader(budget),
            (name, group) ->
                group.get("min_pow").asInt(1, 256).map(bits -> new ProofOfWorkGroup(name, bits)));
    var groups = new GroupsByName(root.get("groups"), groupReaders, budget);
    ServerSettings server = ServerSettings.read(root, groups::lookUp);
    RedisSettings redis =
        root.get("redis").isSet() ? RedisSettings.read(root.get("redis").section()) : null;
    ShadowMode shadow = root.get("shadow").as(ConfigLoader::shadow).orElse(ShadowMode.OFF);
    var rules = new RuleReader(groups, redis == null ? null : redis.onFailure(), shadow);
    var routes =
        new RouteReader(
            groups, rules, new Presets(context), root.get("compression").asBoolean().orElse(false));
    AdminSettings admin = AdminSettings.read(root.get("admin").section(), server.listen());
    LogSettings log = LogSettings.read(root.get("log").section());
    Path stateDir =
        root.get("state_dir").as(text -> stateDir(context.folder().resolve(text))).orElse(null);
    var policy =
        new GlobalPolicy(
            shadow,
            groups.defined(),
            AutoBanReader.read(root.get("bans"), groups, server.clientIp()));
    List<Route> allRoutes = routes.read(root.get("routes"), server.listen(), budget);
    groups.warnOfUnnamedEventGroups();
    return new Config(
        server, admin, log, redis, stateDir, policy, allRoutes, context.diagnostics().warnings());
  }

  /** Whether the folder takes files shows only at the start, since a load writes nothing. */
  private static Path stateDir(Path folder) {
    for (Path part = folder; part != null; part = part.getParent()) {
      if (Files.exists(part) && !Files.isDirectory(part)) {
        throw new IllegalArgumentException("cannot be a folder, since " + part + " is a file");
      }
    }
    return folder.toAbsolutePath().normalize();
  }

  private static ShadowMode shadow(String text) {
    if (text.equalsIgnoreCase("all")) {
      return ShadowMode.ALL;
    }
    try {
      return ValueParsers.bool(text) ? ShadowMode.RULES : ShadowMode.OFF;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("must be true, false or all", e);
    }
  }
}
