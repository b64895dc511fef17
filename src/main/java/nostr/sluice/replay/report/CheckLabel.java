package nostr.sluice.replay.report;

import java.util.List;

/**
 * Names one check of a policy: a rule, a cap, a blocked group, or {@code writers}.
 *
 * @param type {@code rule}, {@code cap}, {@code block} or {@code writers}
 * @param name of the rule or the groups; for a cap, what it allows
 * @param description a rule in the words of {@code sluice check}; else empty
 * @param shadow whether it only counts, so that what it "refuses" goes on
 * @param caveats how its result may differ from a live one
 */
public record CheckLabel(
    String type, String name, String description, boolean shadow, List<String> caveats) {}
