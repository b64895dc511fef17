package nostr.sluice.proxy.session;

import java.util.function.Consumer;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.FilterSummary;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;

/**
 * A REQ, a COUNT or a negentropy message that the rules have admitted. It ends in one of two ways.
 *
 * @param settle forwards it for an allowing verdict, and answers it for a refusal
 * @param withdraw forgets it, for a client that expects no answer any more
 */
record AdmittedRead(
    ParsedMessage parsed,
    RequestedKinds kinds,
    Verdict verdict,
    Consumer<Verdict> settle,
    Runnable withdraw) {
  boolean asksOnlyForIds() {
    return parsed.message() instanceof ClientMessage.WithFilters query
        && query.verb() == Verb.REQ
        && query.filters().filter(all -> all.stream().allMatch(FilterSummary::hasIds)).isPresent();
  }

  void forward() {
    settle.accept(verdict);
  }
}
