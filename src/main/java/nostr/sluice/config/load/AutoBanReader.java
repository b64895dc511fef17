package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.GROUP_NAMES;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Rate;
import nostr.sluice.policy.ban.AutoBanSettings;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ListedGroup;

/** Reads the {@code bans} section. */
final class AutoBanReader {
  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Rate> AFTER =
      SECTION.required(
          "after",
          ValueType.of(ValueTypes.RATE, Rate::parse),
          "give the refusals that earn a ban, such as 100/min",
          "An address with more refusals than this rate is banned.");
  private static final Definition<Duration> FIRST_DURATION =
      SECTION.withDefault(
          "duration", DURATION, "10min", "The length of a first ban. It doubles with each repeat.");
  private static final Definition<Duration> MAX_DURATION =
      SECTION.withDefault(
          "max_duration",
          DURATION,
          "24h",
          "The longest ban, and how long Sluice remembers a past ban. If left out, it is no shorter than duration.");
  private static final Definition<String> EXCEPT =
      SECTION.optional("except", GROUP_NAMES, "The groups that are never banned automatically.");

  private AutoBanReader() {}

  static Optional<AutoBanSettings> read(
      Setting setting, GroupsByName groups, ClientIpSettings clientIp) {
    if (!setting.isSet()) {
      return Optional.empty();
    }
    Section bans = setting.section();

    Duration first = bans.value(FIRST_DURATION);

    Duration longest =
        bans.find(MAX_DURATION)
            .orElse(Collections.max(List.of(first, MAX_DURATION.parsedDefault())));
    if (longest.compareTo(first) < 0) {
      bans.get(MAX_DURATION).problem("is shorter than the first ban's " + Durations.format(first));
    }
    // A proxy's own address stands for every client whose header it failed to set.
    var proxies = new ListedGroup("trusted proxies");
    clientIp.trustedProxies().forEach(proxies::add);
    proxies.compact();
    var except = new ArrayList<Group>(groups.named(bans.get(EXCEPT)));
    except.add(proxies);
    except.addAll(clientIp.trustedGroups());
    return bans.find(AFTER)
        .map(after -> new AutoBanSettings(after, first, longest, List.copyOf(except)));
  }
}
