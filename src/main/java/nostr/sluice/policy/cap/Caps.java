package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;

/** The caps that one route has set. One that is not set adds no work to a request. */
public record Caps(List<Cap> all) {
  /** In the order of their checks, which goes from cheap to costly. */
  private static final List<Function<CapSettings, Optional<Cap>>> READERS =
      List.of(
          ConnectionsCap::read,
          ConnectionsPerIpCap::read,
          SubscriptionsCap::read,
          NegSessionsCap::read,
          FiltersCap::read,
          FilterValuesCap::read,
          FilterLimitCap::read,
          KindsCap::read,
          MinPowCap::read,
          FutureSkewCap::read,
          PastSkewCap::read,
          EventTagsCap::read,
          ContentLengthCap::read);

  public static Caps read(CapSettings settings) {
    return new Caps(READERS.stream().flatMap(reader -> reader.apply(settings).stream()).toList());
  }

  public Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    Optional<Verdict.Refusal> refusal = Optional.empty();
    for (int i = 0; i < all.size() && refusal.isEmpty(); i++) {
      refusal = all.get(i).refusal(request, clock);
    }
    return refusal;
  }

  public <T extends Cap> Optional<T> find(Class<T> type) {
    for (Cap cap : all) {
      if (type.isInstance(cap)) {
        return Optional.of(type.cast(cap));
      }
    }
    return Optional.empty();
  }
}
