package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.TEXT;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import nostr.sluice.config.AdminSettings;
import nostr.sluice.config.Config;
import nostr.sluice.config.GlobalPolicy;
import nostr.sluice.config.LogSettings;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.ServerSettings;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.policy.ShadowMode;

/** Reads the top level of a config, and hands each section to its reader. */
public final class ConfigReader {
  private static final SectionDefinition GROUP =
      new SectionDefinition()
          .including(ListedGroupReader.SECTION)
          .including(RefreshedGroupReaders.SECTION)
          .including(PhraseGroupReader.SECTION)
          .including(ProofOfWorkGroupReader.SECTION);

  /** Leads to every setting that there is. */
  public static final SectionDefinition SECTION =
      new SectionDefinition().including(ServerSettings.SECTION);

  static final Definition<?> ADMIN =
      SECTION.section(
          "admin",
          AdminSettings.SECTION,
          "The port for metrics, health checks, the status page and the API.");
  private static final Definition<?> LOG =
      SECTION.section("log", LogSettings.SECTION, "What is logged, and in which format.");
  private static final Definition<?> REDIS =
      SECTION.section(
          "redis",
          RedisSettings.SECTION,
          "Keep the counters in Redis, so that replicas share them.");
  private static final Definition<Boolean> COMPRESSION =
      SECTION.withDefault("compression", BOOLEAN, "false", "Offer permessage-deflate to clients.");
  private static final Definition<ShadowMode> SHADOW =
      SECTION.withDefault(
          "shadow",
          ValueType.of(BOOLEAN.shape(), ConfigReader::shadow).or(new Shape.Words(List.of("all"))),
          "false",
          "true: rules only count, and ban nobody. all: caps and plugins only count too.");
  private static final Definition<String> STATE_DIR =
      SECTION.optional(
          "state_dir", TEXT, "A folder for what must outlast a restart. Sluice creates it.");
  private static final Definition<?> GROUPS =
      SECTION.section(
          "groups",
          new Shape.NamedSections(GROUP),
          "Groups of clients or events, by name, for other settings to refer to.");
  private static final Definition<?> BANS =
      SECTION.section(
          "bans",
          AutoBanReader.SECTION,
          "Ban an address that is refused too often. Without this section, only an operator bans.");
  private static final Definition<?> ROUTES =
      SECTION.section(
          "routes",
          Shape.oneOrMore(RouteDefinitions.SECTION),
          "The relays, each with its limits. A request takes the first route that matches.");

  private ConfigReader() {}

  /** The result has no warnings yet. */
  static Config read(
      Section root, BindContext context, LoadMemoryBudget budget, ListedGroupCache groupCache) {
    List<GroupReader> groupReaders =
        List.of(
            new ListedGroupReader(budget, groupCache),
            RefreshedGroupReaders::url,
            RefreshedGroupReaders::follows,
            new PhraseGroupReader(budget),
            ProofOfWorkGroupReader::read);
    var groups = new GroupsByName(root.get(GROUPS), groupReaders, budget);
    ServerSettings server = ServerSettings.read(root, groups::lookUp);
    RedisSettings redis =
        root.get(REDIS).isSet() ? RedisSettings.read(root.get(REDIS).section()) : null;
    ShadowMode shadow = root.value(SHADOW);
    var rules = new RuleReader(groups, redis == null ? null : redis.onFailure(), shadow);
    var routes = new RouteReader(groups, rules, new Presets(context), root.value(COMPRESSION));
    AdminSettings admin = AdminSettings.read(root.get(ADMIN).section(), server.listen());
    LogSettings log = LogSettings.read(root.get(LOG).section());
    Path stateDir =
        root.get(STATE_DIR).as(text -> stateDir(context.folder().resolve(text))).orElse(null);
    var policy =
        new GlobalPolicy(
            shadow,
            groups.defined(),
            AutoBanReader.read(root.get(BANS), groups, server.clientIp()));
    List<Route> allRoutes = routes.read(root.get(ROUTES), server.listen(), budget);
    groups.warnOfUnnamedEventGroups();
    return new Config(server, admin, log, redis, stateDir, policy, allRoutes, List.of());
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
