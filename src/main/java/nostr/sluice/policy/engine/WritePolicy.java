package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.util.Optional;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;

/** Decides on a verified event that the rules have admitted. A route's plugin is one. */
public interface WritePolicy {
  /** Empty lets the event pass. The future completes on the caller's thread, and never fails. */
  Future<Optional<Verdict.Refusal>> check(Client client, Event event);

  /** Finds the write policy of a route, if it has one. */
  interface Finder {
    Optional<WritePolicy> of(String route);
  }
}
