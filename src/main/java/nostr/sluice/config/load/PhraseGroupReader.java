package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.FILES;
import static nostr.sluice.config.bind.ValueTypes.TEXT;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.list.PhraseFileReader;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.PhraseGroup;
import nostr.sluice.text.PhraseSet;

/** Reads a group's {@code phrases} and {@code phrases_file}. */
record PhraseGroupReader(LoadMemoryBudget budget) implements GroupReader {
  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<String> PHRASES =
      SECTION.optional(
          "phrases",
          TEXT.listWithoutCommas(),
          "The events that contain one of these phrases are in the group.");
  private static final Definition<String> PHRASES_FILE =
      SECTION.optional("phrases_file", FILES, "One or more files with a phrase on each line.");

  @Override
  public Optional<ConfiguredGroup> read(String name, Section group) {
    Setting inline = group.get(PHRASES);
    Setting files = group.get(PHRASES_FILE);
    if (!inline.isSet() && !files.isSet()) {
      return Optional.empty();
    }
    var phrases = new PhraseSet();
    if (inline.isSection()) {
      inline.problem("must be a list of phrases; name a file with phrases_file");
    } else {
      // A comma is part of a phrase.
      inline.items().forEach(item -> item.as(text -> add(item, text, phrases)));
    }
    ListFile.namedBy(files).forEach(file -> read(file, phrases));
    budget.spendOnGroup(phrases.heapBytes());
    return Optional.of(new PhraseGroup(name, phrases));
  }

  private static boolean add(Setting item, String text, PhraseSet phrases) {
    if (text.contains(".") && new File(item.folder().toFile(), text).isFile()) {
      item.warning("is taken as a phrase; to read the file of that name, use phrases_file");
    }
    return phrases.add(text);
  }

  private void read(ListFile file, PhraseSet phrases) {
    try (InputStream in = Files.newInputStream(file.path())) {
      file.report(PhraseFileReader.read(in, phrases, budget.left()), "it has no phrase");
    } catch (IOException e) {
      file.reportUnreadable(e);
    }
  }
}
