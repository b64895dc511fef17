package nostr.sluice.config.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.config.bind.ValueTypes.FILES;
import static nostr.sluice.config.bind.ValueTypes.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.list.ListEntry;
import nostr.sluice.config.list.ListReader;
import nostr.sluice.config.list.ListReport;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ListedGroup;

/** Reads a group's {@code pubkeys}, {@code ips} and files. A reload keeps an unchanged group. */
record ListedGroupReader(LoadMemoryBudget budget, ListedGroupCache cache) implements GroupReader {
  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<ListEntry.Key> PUBKEYS =
      SECTION.optional("pubkeys", text(ListEntry.Key::parse).list(), "Keys, as npub or hex.");
  private static final Definition<IpRange> IPS =
      SECTION.optional("ips", text(IpRange::parse).list(), "Addresses and ranges.");
  private static final Definition<String> FILE =
      SECTION.optional(
          "file", FILES, "One or more files of keys and addresses: text, CSV or JSON.");

  private static final String NO_ENTRY = "it lists no key and no address";

  @Override
  public Optional<ConfiguredGroup> read(String name, Section section) {
    if (Stream.of(PUBKEYS, IPS, FILE).map(section::get).noneMatch(Setting::isSet)) {
      return Optional.empty();
    }
    var group = new ListedGroup(name);
    MessageDigest inline = Sha256.newDigest();
    Consumer<String> addToDigest = text -> inline.update((text + "\n").getBytes(UTF_8));
    section.get(PUBKEYS).forEach(addToDigest.andThen(text -> PUBKEYS.parse(text).addTo(group)));
    section.get(IPS).forEach(addToDigest.andThen(text -> group.add(IPS.parse(text))));
    List<ListFile> files = ListFile.namedBy(section.get(FILE));
    String inlineDigest = hex(inline);
    Optional<ListedGroup> kept = cache.inForce(name).filter(old -> keep(old, inlineDigest, files));
    return Optional.of(kept.orElseGet(() -> fill(group, inlineDigest, files)));
  }

  private boolean keep(ListedGroup inForce, String inlineDigest, List<ListFile> files) {
    ListedGroupCache.Source source = cache.sourceOf(inForce).orElse(null);
    if (source == null || !digest(inlineDigest, files).equals(Optional.of(source.digest()))) {
      return false;
    }
    for (int i = 0; i < files.size(); i++) {
      files.get(i).report(source.reports().get(i), NO_ENTRY);
    }
    budget.keepGroup(inForce.heapBytes());
    return true;
  }

  private ListedGroup fill(ListedGroup group, String inlineDigest, List<ListFile> files) {
    var digest = new StringBuilder(inlineDigest);
    var reports = new ArrayList<ListReport>();
    for (ListFile file : files) {
      MessageDigest content = Sha256.newDigest();
      try (InputStream in = new DigestInputStream(Files.newInputStream(file.path()), content)) {
        ListReport report = ListReader.read(in, group, budget.left());
        file.report(report, NO_ENTRY);
        reports.add(report);
        if (!report.problems().isEmpty()) {
          // The load has failed. The other lists need the room to be checked.
          group.replaceMembers(new ListedGroup(group.name()));
        }
      } catch (IOException e) {
        file.reportUnreadable(e);
      }
      digest.append(hex(content));
    }
    group.compact();
    budget.spendOnGroup(group.heapBytes());
    cache.remember(group, new ListedGroupCache.Source(digest.toString(), reports));
    return group;
  }

  /** Empty if a file is a pipe or a device, which may never end and cannot be read twice. */
  private static Optional<String> digest(String inlineDigest, List<ListFile> files) {
    var digest = new StringBuilder(inlineDigest);
    for (ListFile file : files) {
      if (!Files.isRegularFile(file.path())) {
        return Optional.empty();
      }
      MessageDigest content = Sha256.newDigest();
      try (InputStream in = new DigestInputStream(Files.newInputStream(file.path()), content)) {
        in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        return Optional.empty();
      }
      digest.append(hex(content));
    }
    return Optional.of(digest.toString());
  }

  private static String hex(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest());
  }
}
