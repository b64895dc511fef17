package nostr.sluice.admin.api;

import java.util.List;

/**
 * What came of reading the config again.
 *
 * @param messages the warnings if it was {@code applied}, else the problems
 */
public record ReloadResult(boolean applied, List<String> messages) {}
