package nostr.sluice.policy.access;

import java.util.List;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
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

  Optional<Verdict.Refusal> refusal(AdmissionRequest request) {
    if (right == Right.READ) {
      return request.message() instanceof ClientMessage.WithFilters query
          ? refusalToRead(request.client(), RequestedKinds.of(query))
          : Optional.empty();
    }
    ClientMessage.WithEvent event = request.event();
    return event != null && kinds.contains(event.kind())
        ? refusalUnlessMember(request.client(), request.author())
        : Optional.empty();
  }

  Optional<Verdict.Refusal> refusalToRead(Client client, RequestedKinds requested) {
    return right == Right.READ && requested.includesAnyOf(kinds)
        ? refusalUnlessMember(client, null)
        : Optional.empty();
  }

  /** A client that has not authenticated is not at fault: it may not have had the chance. */
  private Optional<Verdict.Refusal> refusalUnlessMember(Client client, @Nullable String author) {
    if (Group.anyContains(groups, client, author)) {
      return Optional.empty();
    }
    String who =
        client.isAuthenticated()
            ? "restricted: this key may not"
            : groups.stream().anyMatch(client::canJoin)
                ? "auth-required: only known keys may"
                : "restricted: only members may";
    String what = right == Right.READ ? " read here" : " write here";
    return Optional.of(new Verdict.Blocked(who + what, client.isAuthenticated()));
  }
}
