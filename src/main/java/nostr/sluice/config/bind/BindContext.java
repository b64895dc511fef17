package nostr.sluice.config.bind;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.file.FileStamp;

/**
 * The state of one load of a config: its variables, its problems and the files that it has read.
 *
 * @param folder what a relative path starts from
 * @param secretsMayBeUnset true only for a check, whose config never runs
 * @param sections those that were opened, by their path
 * @param files those that were named, found or not, as each was before it was read
 */
public record BindContext(
    Path folder,
    Variables variables,
    boolean secretsMayBeUnset,
    Diagnostics diagnostics,
    Map<String, Section> sections,
    Map<Path, FileStamp> files) {

  public BindContext(Path folder, Map<String, String> environment, boolean secretsMayBeUnset) {
    this(
        folder,
        new Variables(environment),
        secretsMayBeUnset,
        new Diagnostics(),
        new LinkedHashMap<>(),
        new LinkedHashMap<>());
  }

  public Path watch(Path file) {
    files.computeIfAbsent(file, FileStamp::of);
    return file;
  }
}
