package nostr.sluice.policy.cap;

import static nostr.sluice.policy.cap.FirstMatchCap.byGroup;
import static nostr.sluice.policy.cap.FirstMatchCap.byKindOrGroup;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;

/** The caps that one route has set. One that is not set adds no work to a request. */
public record Caps(List<Cap> all) {
  /** In the order of their checks, which goes from cheap to costly. */
  private static final List<Cap.Reader> READERS =
      List.of(
          byGroup("connections", ConnectionsCap::read),
          byGroup("connections_per_ip", ConnectionsPerIpCap::read),
          byGroup("message_bytes", MessageBytesCap::read),
          byGroup("subscriptions", SubscriptionsCap::read),
          byGroup("neg_sessions", NegSessionsCap::read),
          byGroup("filters", FiltersCap::read),
          byGroup("filter_values", FilterValuesCap::read),
          byGroup("filter_limit", byGroup("default_limit", FilterLimitCap::read)),
          KindsCap::read,
          byKindOrGroup("min_pow", MinPowCap::read),
          byKindOrGroup("future_skew", FutureSkewCap::read),
          byKindOrGroup("past_skew", PastSkewCap::read),
          byKindOrGroup("event_tags", EventTagsCap::read),
          byKindOrGroup("content_length", ContentLengthCap::read));

  public static Caps read(CapSettings settings) {
    return new Caps(READERS.stream().flatMap(reader -> reader.read(settings).stream()).toList());
  }

  public boolean takesKind(int kind) {
    return findAll(KindsCap.class).allMatch(cap -> cap.kinds().contains(kind));
  }

  public Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    Optional<Verdict.Refusal> refusal = Optional.empty();
    for (int i = 0; i < all.size() && refusal.isEmpty(); i++) {
      refusal = all.get(i).refusal(request, clock);
    }
    return refusal;
  }

  /** The cap of this type that applies to a client, by the groups that it is in now. */
  public <T extends Cap> Optional<T> find(Class<T> type, Client client) {
    for (Cap each : all) {
      Cap cap = each.forClient(client);
      if (type.isInstance(cap)) {
        return Optional.of(type.cast(cap));
      }
    }
    return Optional.empty();
  }

  /** The caps of this type, for whichever clients. */
  public <T extends Cap> Stream<T> findAll(Class<T> type) {
    return all.stream().flatMap(Cap::withParts).filter(type::isInstance).map(type::cast);
  }

  public Stream<Group> groups() {
    return findAll(FirstMatchCap.class).flatMap(FirstMatchCap::groups);
  }
}
