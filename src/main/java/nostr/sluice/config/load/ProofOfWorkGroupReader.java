package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.number;

import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ProofOfWorkGroup;

/** The {@link GroupReader} of {@code min_pow}. */
final class ProofOfWorkGroupReader {
  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Integer> MIN_POW =
      SECTION.optional(
          "min_pow",
          number(1, 256),
          "The events with this many bits of proof of work are in the group.");

  private ProofOfWorkGroupReader() {}

  static Optional<ConfiguredGroup> read(String name, Section group) {
    return group.find(MIN_POW).map(bits -> new ProofOfWorkGroup(name, bits));
  }
}
