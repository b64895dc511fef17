package nostr.sluice.config;

import java.util.List;
import java.util.Map;

/**
 * Where a route's rules came from, for {@code sluice check}.
 *
 * @param presets those in use; none if the route has only its own rules
 * @param byName in words, for each rule, also for one that is switched off
 */
public record RuleOrigins(List<String> presets, Map<String, String> byName) {}
