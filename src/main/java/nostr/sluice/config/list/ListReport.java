package nostr.sluice.config.list;

import java.util.List;

/**
 * How the reading of a list went. A list with a problem must not be put in force.
 *
 * @param entries how many keys, addresses and ranges it holds, with repeats
 */
public record ListReport(long entries, List<Message> problems, List<Message> warnings) {
  /** Line 0 is the whole list. The text may quote a secret key, so mask it before it is shown. */
  public record Message(int line, String text) {}
}
