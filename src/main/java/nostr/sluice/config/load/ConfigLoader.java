package nostr.sluice.config.load;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.BiConsumer;
import nostr.sluice.config.AdminSettings;
import nostr.sluice.config.Config;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.error.ConfigException;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.FileStamp;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.net.Endpoint;
import org.jspecify.annotations.Nullable;

/** Makes a config from YAML, flags and variables. Each load reads every file again. */
public final class ConfigLoader {
  private final ConfigDocument document;
  private final Map<Flag, String> flags;
  private final Map<String, String> environment;
  private final long listShare;
  private final ListedGroupCache groupCache = new ListedGroupCache();
  private Map<Path, FileStamp> filesRead = Map.of();

  /** Without a file, the flags and their variables make the whole config. */
  public ConfigLoader(
      @Nullable Path file, Map<Flag, String> flags, Map<String, String> environment) {
    this(
        file == null ? new ConfigDocument.None() : new ConfigDocument.InFile(file),
        flags,
        environment,
        HeapBudget.forLists());
  }

  ConfigLoader(
      ConfigDocument document,
      Map<Flag, String> flags,
      Map<String, String> environment,
      long listShare) {
    this.document = document;
    this.flags = flags;
    this.environment = environment;
    this.listShare = listShare;
  }

  /** For the YAML that {@code SLUICE_CONFIG_TEXT} holds. */
  public static ConfigLoader ofText(
      String text, Map<Flag, String> flags, Map<String, String> environment) {
    return new ConfigLoader(
        new ConfigDocument.InVariable(text), flags, environment, HeapBudget.forLists());
  }

  public Config load() throws ConfigException {
    return load(newContext());
  }

  /** A secret whose variable is not set gets a stand-in and a warning. Never run such a config. */
  public Config loadWithoutSecrets() throws ConfigException {
    return load(new BindContext(document.folder(), environment, true));
  }

  /** Only the {@code admin} section: no list is read, and no other setting need be right. */
  public AdminSettings loadAdmin() throws ConfigException {
    BindContext context = newContext();
    Section admin =
        root(context, LoadMemoryBudget.atStart(listShare)).get(ConfigReader.ADMIN).section();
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
    return new BindContext(document.folder(), environment, false);
  }

  synchronized Config load(BindContext context) throws ConfigException {
    return load(context, LoadMemoryBudget.atStart(listShare));
  }

  private Config load(BindContext context, LoadMemoryBudget budget) throws ConfigException {
    try {
      Config config = ConfigReader.read(root(context, budget), context, budget, groupCache);
      context.sections().values().forEach(Section::reportUnknownKeys);
      reportIgnoredVariables(context);
      context.diagnostics().throwIfAnyProblem();
      return config.withWarnings(context.diagnostics().warnings());
    } finally {
      filesRead = Map.copyOf(context.files());
    }
  }

  /** The document, with the flags and their variables in their places. */
  private Section root(BindContext context, LoadMemoryBudget budget) throws ConfigException {
    Diagnostics diagnostics = context.diagnostics();
    YamlNode root = document.parse(context, budget).orElseThrow(diagnostics::toException);
    for (Flag flag : Flag.values()) {
      root = flag.applyTo(root, flags, environment, diagnostics);
    }
    return new Setting(context, "", root.location(), root).section();
  }

  /** A load that fails lists them with its errors, since one of them may be the cause. */
  private void reportIgnoredVariables(BindContext context) {
    Diagnostics diagnostics = context.diagnostics();
    BiConsumer<SourceLocation, String> report =
        diagnostics.hasProblems() ? diagnostics::problem : diagnostics::warning;
    SluiceVariables.nearMisses(environment)
        .forEach(
            (name, text) -> {
              if (!context.variables().isNamed(name)) {
                report.accept(new SourceLocation(name, 0), text);
              }
            });
    if (document instanceof ConfigDocument.InFile named
        && !environment.getOrDefault(SluiceVariables.CONFIG_TEXT, "").isBlank()) {
      diagnostics.warning(
          new SourceLocation(SluiceVariables.CONFIG_TEXT, 0),
          "Sluice ignores this variable, since the command line names " + named.file());
    }
  }
}
