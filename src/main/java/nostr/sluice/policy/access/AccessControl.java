package nostr.sluice.policy.access;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Who may use a route. It takes an event's claimed author on trust; the engine checks the signature
 * later, if the claim made a difference.
 *
 * @param description tells outsiders, in the NIP-11 document, how to get access
 */
public record AccessControl(
    List<Group> blocked,
    List<Permission> permissions,
    Optional<String> description,
    Optional<String> infoUrl) {
  private static final Verdict.Refusal BLOCKED =
      Verdict.Blocked.by("block", "this key or address is not welcome here");

  private static final Verdict.Refusal BLOCKED_EVENT =
      Verdict.Blocked.by("block", "this content is not welcome here");

  public Optional<Verdict.Refusal> refusal(AdmissionRequest request) {
    Optional<Verdict.Refusal> refusal = refusalIfBlocked(request.client(), request.author());
    ClientMessage.WithEvent event = request.event();
    if (refusal.isEmpty()
        && event != null
        && Group.anyOfEvents(blocked, group -> group.mayContain(event))) {
      return Optional.of(event.flaw().isPresent() ? Verdict.unverified(event) : BLOCKED_EVENT);
    }
    for (int i = 0; i < permissions.size() && refusal.isEmpty(); i++) {
      refusal = permissions.get(i).refusal(request);
    }
    return refusal;
  }

  public Optional<Verdict.Refusal> refusalIfBlocked(Client client, @Nullable String author) {
    return Group.anyContains(blocked, client, author) ? Optional.of(BLOCKED) : Optional.empty();
  }

  /** Why this client may not go on reading these kinds. */
  public Optional<Verdict.Refusal> refusalToRead(Client client, RequestedKinds requested) {
    Optional<Verdict.Refusal> refusal =
        requested.isEmpty() ? Optional.empty() : refusalIfBlocked(client, null);
    for (int i = 0; i < permissions.size() && refusal.isEmpty(); i++) {
      refusal = permissions.get(i).refusalToRead(client, requested);
    }
    return refusal;
  }

  /** Whether a right is restricted for all kinds, and a key can earn it. */
  public boolean needsKeyTo(Permission.Right right) {
    return permissions.stream()
        .filter(permission -> permission.right() == right && permission.kinds().equals(KindSet.ALL))
        .flatMap(permission -> permission.groups().stream())
        .anyMatch(Group::mayHaveKeys);
  }

  public Stream<Group> groups() {
    return Stream.concat(
        blocked.stream(), permissions.stream().flatMap(permission -> permission.groups().stream()));
  }
}
