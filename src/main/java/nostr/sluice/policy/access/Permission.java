package nostr.sluice.policy.access;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ProofOfWorkGroup;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** A route's {@code readers} or {@code writers}: the groups that may read or write some kinds. */
public record Permission(Right right, List<Group> groups, KindSet kinds) {
  /** What the groups may do. */
  public enum Right {
    READ,
    WRITE
  }

  /** The same with one more group, unless it reserves only some kinds for its own groups. */
  public Permission alsoFor(Group group) {
    return kinds.equals(KindSet.ALL)
        ? new Permission(right, Stream.concat(groups.stream(), Stream.of(group)).toList(), kinds)
        : this;
  }

  Optional<Verdict.Refusal> refusal(AdmissionRequest request) {
    if (right == Right.READ) {
      return request.message() instanceof ClientMessage.WithFilters query
          ? refusalToRead(request.client(), RequestedKinds.of(query))
          : Optional.empty();
    }
    ClientMessage.WithEvent event = request.event();
    if (event == null
        || !kinds.contains(event.kind())
        || Group.anyOfEvents(groups, group -> group.contains(event))) {
      return Optional.empty();
    }
    Client client = request.client();
    return refusalUnlessMember(client, request.author())
        .map(
            refusal ->
                couldJoinByAuth(client) ? refusal : askForWork(client, event).orElse(refusal));
  }

  Optional<Verdict.Refusal> refusalToRead(Client client, RequestedKinds requested) {
    return right == Right.READ && requested.includesAnyOf(kinds)
        ? refusalUnlessMember(client, null)
        : Optional.empty();
  }

  private boolean couldJoinByAuth(Client client) {
    return !client.isAuthenticated() && groups.stream().anyMatch(client::canJoin);
  }

  /** Proof of work is a way in that any stranger can take, so the refusal names it. */
  private Optional<Verdict.Refusal> askForWork(Client client, ClientMessage.WithEvent event) {
    return groups.stream()
        .flatMap(
            group ->
                group instanceof ProofOfWorkGroup work ? Stream.of(work.bits()) : Stream.empty())
        .min(Comparator.naturalOrder())
        .map(
            bits ->
                event.difficulty() < bits
                    ? Verdict.Blocked.forLackOfWork(
                        "writers", event, bits, client.isAuthenticated())
                    : Verdict.unverified(event));
  }

  /** A client that has not authenticated is not at fault: it may not have had the chance. */
  private Optional<Verdict.Refusal> refusalUnlessMember(Client client, @Nullable String author) {
    if (Group.anyContains(groups, client, author)) {
      return Optional.empty();
    }
    String who =
        client.isAuthenticated()
            ? "restricted: this key may not"
            : couldJoinByAuth(client)
                ? "auth-required: only known keys may"
                : "restricted: only members may";
    String what = right == Right.READ ? " read here" : " write here";
    String setting = right == Right.READ ? "readers" : "writers";
    return Optional.of(new Verdict.Blocked(setting, who + what, client.isAuthenticated()));
  }
}
