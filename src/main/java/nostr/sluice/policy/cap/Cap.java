package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * One setting under a route's {@code caps}. Its class reads the setting, describes it, advertises
 * it and checks it. A new cap is one such class, and its line in {@link Caps}.
 */
public interface Cap {
  /** Makes a cap from its settings. Empty if it is not set. */
  interface Reader {
    Optional<Cap> read(CapSettings caps);
  }

  /** For {@code sluice check} and the status page. It may have several lines. */
  String describe();

  /** Describes it as the entry of a list that applies to these kinds. */
  default String describeFor(KindSet kinds) {
    return describe() + forKinds(kinds);
  }

  static String forKinds(KindSet kinds) {
    return kinds.equals(KindSet.ALL) ? "" : ", for events" + kinds.describe();
  }

  /** Adds it to the relay's NIP-11 document. */
  default void advertise(RelayInfo info) {}

  /** Empty if the request may go on. A cap on what is open is applied by whoever counts that. */
  default Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    return Optional.empty();
  }

  /**
   * Of two caps of one type, the one with the higher allowance lets more pass. A cap that may
   * differ by kind must give it, so that the loosest can be advertised.
   */
  default long allowance() {
    return 0;
  }

  /** This cap, or for a list the entry that matches the client. Null if that entry caps nothing. */
  default @Nullable Cap forClient(Client client) {
    return this;
  }

  /** This cap, and for a list also its entries. */
  default Stream<Cap> withParts() {
    return Stream.of(this);
  }
}
