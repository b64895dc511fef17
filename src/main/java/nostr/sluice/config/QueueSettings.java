package nostr.sluice.config;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.request.AdmissionRequest;

/**
 * A route's {@code queue}.
 *
 * @param concurrency empty lets the queue find the relay's capacity
 * @param per who shares one turn
 * @param first the groups whose reads go before all others
 */
public record QueueSettings(
    Mode mode,
    Duration maxWait,
    OptionalInt concurrency,
    List<SingleValueKey> per,
    List<Group> first) {
  /** What happens to reads. */
  public enum Mode {
    OFF,
    /** Their relay time is measured, and none waits for its turn. */
    MEASURE,
    ON
  }

  /** The name of the turn that a request takes. An anonymous client's key is its address. */
  public String accountOf(AdmissionRequest request, String route) {
    return per.stream().map(key -> key.valueOrAddressOf(request, route)).collect(joining(" "));
  }
}
