package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** A cap on a REQ, a COUNT or a NEG-OPEN. It refuses a query whose id or filters it cannot read. */
interface QueryCap extends Cap {
  Verdict.Refusal BAD_ID = new Verdict.Invalid("a subscription's id is a string");
  Verdict.Refusal BAD_FILTER =
      new Verdict.Invalid("a filter is an object that names each field once");

  /** Null if the query may go on. */
  default Verdict.@Nullable Refusal check(ClientMessage.WithFilters query) {
    return null;
  }

  @Override
  default Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    return request.message() instanceof ClientMessage.WithFilters query
        ? Optional.ofNullable(query.id() == null ? BAD_ID : check(query))
        : Optional.empty();
  }
}
