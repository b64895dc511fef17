package nostr.sluice.nostream;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import nostr.sluice.config.error.SecretMasker;
import nostr.sluice.config.error.SourceLocation;

/** The notes for the operator about an import, in the order of the file's lines. */
final class ImportNotes {
  private record Note(SourceLocation location, String text) {}

  private final Set<Note> notes = new LinkedHashSet<>();

  void add(SourceLocation location, String text) {
    notes.add(new Note(location, text));
  }

  List<String> lines() {
    return notes.stream()
        .sorted(Comparator.comparingInt(note -> note.location().line()))
        .map(note -> note.location() + ": " + SecretMasker.masked(note.text()))
        .toList();
  }
}
