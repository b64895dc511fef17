package nostr.sluice.config.load;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.list.ListReport;
import nostr.sluice.config.list.PhraseFileReader;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.PhraseGroup;
import nostr.sluice.text.PhraseSet;

/** Reads a group's {@code phrases} and {@code phrases_file}. */
record PhraseGroupReader(LoadMemoryBudget budget) implements GroupReader {
  @Override
  public Optional<ConfiguredGroup> read(String name, Section group) {
    Setting inline = group.get("phrases");
    Setting files = group.get("phrases_file");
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
    for (Setting file : files.items()) {
      file.asFile().ifPresent(path -> readFile(file, path, phrases));
    }
    budget.spendOnGroup(phrases.heapBytes());
    return Optional.of(new PhraseGroup(name, phrases));
  }

  private static boolean add(Setting item, String text, PhraseSet phrases) {
    if (text.contains(".") && new File(item.folder().toFile(), text).isFile()) {
      item.warning("is taken as a phrase; to read the file of that name, use phrases_file");
    }
    return phrases.add(text);
  }

  private void readFile(Setting setting, Path path, PhraseSet phrases) {
    try (InputStream in = Files.newInputStream(path)) {
      ListReport report = PhraseFileReader.read(in, phrases, budget.left());
      for (ListReport.Message problem : report.problems()) {
        setting.problemAt(new SourceLocation(path.toString(), problem.line()), problem.text());
      }
      if (report.entries() == 0) {
        setting.warning(path + " is empty: it has no phrase");
      }
    } catch (IOException e) {
      setting.problem(path + " cannot be read: " + e.getMessage());
    }
  }
}
