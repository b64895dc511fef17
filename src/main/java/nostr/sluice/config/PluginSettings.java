package nostr.sluice.config;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;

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
    Format format = plugin.get("format").asEnum(Format.class).orElse(Format.STRFRY);
    Duration timeout = plugin.get("timeout").as(Durations::parse).orElse(ofSeconds(1));
    Fallback onFailure = plugin.get("on_failure").asEnum(Fallback.class).orElse(Fallback.CLOSED);
    int maxEventBytes =
        plugin
            .get("max_event_bytes")
            .as(text -> ValueParsers.messageSize(text, 1 << 10, "1KiB"))
            .orElse(64 << 10);
    plugin.get("command").require("give the program and its arguments, such as [./policy.py]");
    List<Setting> words = plugin.get("command").items();
    List<String> command = words.stream().map(word -> word.secret().orElse("")).toList();
    long modified = words.stream().findFirst().map(PluginSettings::checkProgram).orElse(0L);
    return Optional.of(
        new PluginSettings(
            command, setting.folder(), modified, format, timeout, onFailure, maxEventBytes));
  }

  /** Without the arguments, which may be secrets. */
  public String program() {
    return command.get(0);
  }

  /** When the program was last written, if it is given by its path, and is therefore watched. */
  private static long checkProgram(Setting program) {
    program.require("name the program");
    String name = program.text().orElse("");
    if (name.contains(" ") && !program.folder().resolve(name).toFile().exists()) {
      program.problem("is not one program; list it and its arguments, as in [python3, policy.py]");
    } else if (name.contains("/")) {
      Optional<File> file = program.asFile().map(Path::toFile);
      if (file.isPresent() && !file.get().canExecute()) {
        program.problem("is not executable; try chmod +x " + name);
      }
      return file.map(File::lastModified).orElse(0L);
    } else if (!name.isEmpty() && !isOnPath(name)) {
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
