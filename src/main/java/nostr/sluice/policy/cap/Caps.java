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
          byGroup("connections", "The most open WebSockets on each replica.", ConnectionsCap::read),
          byGroup(
              "connections_per_ip",
              "The most open WebSockets from one address, over all replicas.",
              ConnectionsPerIpCap::read),
          byGroup(
              "message_bytes",
              "The most bytes in a client's message, after decompression. Default: 1MiB.",
              MessageBytesCap::read),
          byGroup(
              "subscriptions",
              "The most open subscriptions of one connection. Default: 5000.",
              SubscriptionsCap::read),
          byGroup(
              "neg_sessions",
              "The most negentropy sessions of one connection. Default: 5000.",
              NegSessionsCap::read),
          byGroup("filters", "The most filters in a message.", FiltersCap::read),
          byGroup(
              "filter_values",
              "The most ids, authors, kinds and tag values in one filter.",
              FilterValuesCap::read),
          byGroup(
              "filter_limit",
              "The most stored events that a filter may ask for.",
              byGroup(
                  "default_limit",
                  "The limit of a filter that has none. relay leaves such a filter alone.",
                  FilterLimitCap::read)),
          KindsCap::read,
          byKindOrGroup(
              "min_pow", "The fewest bits of proof of work in an event.", MinPowCap::read),
          byKindOrGroup("future_skew", "How far ahead an event may be dated.", FutureSkewCap::read),
          byKindOrGroup("past_skew", "How far back an event may be dated.", PastSkewCap::read),
          byKindOrGroup("event_tags", "The most tags in an event.", EventTagsCap::read),
          byKindOrGroup(
              "content_length",
              "The most characters in an event's content.",
              ContentLengthCap::read));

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
