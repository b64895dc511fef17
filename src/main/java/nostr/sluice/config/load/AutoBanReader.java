package nostr.sluice.config.load;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Rate;
import nostr.sluice.policy.ban.AutoBanSettings;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ListedGroup;

/** Reads the {@code bans} section. */
final class AutoBanReader {
  private AutoBanReader() {}

  static Optional<AutoBanSettings> read(
      Setting setting, GroupsByName groups, ClientIpSettings clientIp) {
    if (!setting.isSet()) {
      return Optional.empty();
    }
    Section bans = setting.section();
    bans.get("after").require("give the refusals that earn a ban, such as 100/min");
    Duration first = bans.get("duration").as(Durations::parse).orElse(ofMinutes(10));
    Setting maxDuration = bans.get("max_duration");
    Duration longest =
        maxDuration.as(Durations::parse).orElse(Collections.max(List.of(first, ofHours(24))));
    if (longest.compareTo(first) < 0) {
      maxDuration.problem("is shorter than the first ban's " + Durations.format(first));
    }
    // A proxy's own address stands for every client whose header it failed to set.
    var proxies = new ListedGroup("trusted proxies");
    clientIp.trustedProxies().forEach(proxies::add);
    proxies.compact();
    var except = new ArrayList<Group>(groups.named(bans.get("except")));
    except.add(proxies);
    except.addAll(clientIp.trustedGroups());
    return bans.get("after")
        .as(Rate::parse)
        .map(after -> new AutoBanSettings(after, first, longest, List.copyOf(except)));
  }
}
