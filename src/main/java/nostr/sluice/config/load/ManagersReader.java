package nostr.sluice.config.load;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.Route;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.policy.client.AllowedKeys;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;

/** Reads a route's {@code managers}. */
record ManagersReader(GroupsByName groups) {
  Optional<Route.Managers> read(Setting setting, Route.Auth auth) {
    var managers = new ArrayList<ConfiguredGroup>();
    for (Group group : groups.named(setting)) {
      if (group instanceof ConfiguredGroup configured) {
        managers.add(configured);
      } else {
        setting.problem("would let anyone manage the relay; name a group that lists keys");
      }
    }
    if (managers.isEmpty()) {
      return Optional.empty();
    }
    if (managers.stream().noneMatch(Group::mayHaveKeys)) {
      setting.warning("has no keys, and an address cannot be a manager");
    }
    if (auth.publicHosts().isEmpty()) {
      setting.warning(
          "works only at localhost until the route has public_urls, since a call that was signed"
              + " for another relay could pass");
    }
    return Optional.of(new Route.Managers(List.copyOf(managers), new AllowedKeys()));
  }
}
