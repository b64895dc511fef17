package nostr.sluice.config;

import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.TEXT;
import static nostr.sluice.config.bind.ValueTypes.choice;
import static nostr.sluice.config.bind.ValueTypes.messageSize;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;

/**
 * A route's write-policy plugin. A reload restarts it unless these are equal.
 *
 * @param command the program and its arguments, for which no shell is involved
 * @param folder where it runs
 * @param modified when its program was last written, so that an edit makes the settings differ
 * @param timeout for each answer
 * @param maxEventBytes the longest line that the plugin is sent: an event and the fields around it
 */
public record PluginSettings(
    List<String> command,
    Path folder,
    long modified,
    Format format,
    Duration timeout,
    Fallback onFailure,
    int maxEventBytes) {

  /** Stands in for a word of the command whose variable is not set. */
  private static final String NOT_SET = "not-set";

  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<String> COMMAND =
      SECTION.required(
          "command",
          TEXT.listWithoutCommas().secret(NOT_SET),
          "give the program and its arguments, such as [./policy.py]",
          "The program and its arguments, as a list. No shell is involved.");
  private static final Definition<Format> FORMAT =
      SECTION.withDefault(
          "format", choice(Format.class), "strfry", "Whose plugin protocol the program speaks.");
  private static final Definition<Duration> TIMEOUT =
      SECTION.withDefault("timeout", DURATION, "1s", "How long each answer may take.");
  private static final Definition<Fallback> ON_FAILURE =
      SECTION.withDefault(
          "on_failure",
          choice(Fallback.class),
          "closed",
          "While the plugin is down, events are refused (closed) or pass (open).");
  private static final Definition<Integer> MAX_EVENT_BYTES =
      SECTION.withDefault(
          "max_event_bytes",
          messageSize(1 << 10, "1KiB"),
          "64KiB",
          "The longest line that the plugin is sent, with the event in it. From 1KiB to 64MiB.");

  /** What a line to the plugin holds. */
  public enum Format {
    /** The event, with its source. */
    STRFRY,
    /** The bare event. */
    SPROCKET
  }

  /** Whether events pass while the plugin is broken. */
  public enum Fallback {
    OPEN,
    CLOSED
  }

  public static Optional<PluginSettings> read(Setting setting) {
    if (!setting.isSet()) {
      return Optional.empty();
    }
    Section plugin = setting.section();
    List<Setting> words = plugin.get(COMMAND).items();
    List<String> command = words.stream().map(word -> word.secret().orElse("")).toList();
    long modified = words.stream().findFirst().map(PluginSettings::checkProgram).orElse(0L);
    return Optional.of(
        new PluginSettings(
            command,
            setting.folder(),
            modified,
            plugin.value(FORMAT),
            plugin.value(TIMEOUT),
            plugin.value(ON_FAILURE),
            plugin.value(MAX_EVENT_BYTES)));
  }

  /** Without the arguments, which may be secrets. */
  public String program() {
    return command.get(0);
  }

  /** When the program was last written, if it is given by its path, and is therefore watched. */
  private static long checkProgram(Setting program) {
    program.require("name the program");
    String name = program.text().orElse("");
    if (name.contains(" ") && !new File(program.folder().toFile(), name).exists()) {
      program.problem("is not one program; list it and its arguments, as in [python3, policy.py]");
    } else if (name.contains("/")) {
      Optional<File> file = program.asFile().map(Path::toFile);
      if (file.isPresent() && !file.get().canExecute()) {
        program.problem("is not executable; try chmod +x " + name);
      }
      return file.map(File::lastModified).orElse(0L);
    } else if (!name.isEmpty() && !name.equals(NOT_SET) && !isOnPath(name)) {
      program.problem(
          "\"%s\" is not on the PATH; write ./%<s for a file beside the config".formatted(name));
    }
    return 0;
  }

  private static boolean isOnPath(String name) {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(requireNonNullElse(System.getenv("PATH"), "/bin:/usr/bin"))
        .anyMatch(folder -> new File(folder, name).canExecute());
  }
}
