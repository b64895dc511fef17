package nostr.sluice.policy.cap;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.joining;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * A cap that is written as a list. The first entry that matches a request applies.
 *
 * @param cases the last one matches every request
 * @param accepted the kinds that the route takes at all
 */
record FirstMatchCap(String name, List<Case> cases, KindSet accepted) implements Cap {
  /** An empty {@code cap} spares what the case matches. */
  record Case(KindSet kinds, GroupSelector selector, Optional<Cap> cap) {}

  /** For a cap on events, whose entries may name kinds as well as groups. */
  static Cap.Reader byKindOrGroup(String name, String description, Cap.Reader reader) {
    return caps -> read(caps, name, caps.entries(name, description, true), reader);
  }

  static Cap.Reader byGroup(String name, String description, Cap.Reader reader) {
    return caps -> read(caps, name, caps.entries(name, description, false), reader);
  }

  private static Optional<Cap> read(
      CapSettings caps, String name, List<CapSettings.Entry> entries, Cap.Reader reader) {
    if (entries.isEmpty()) {
      return reader.read(caps);
    }
    List<Case> cases =
        entries.stream()
            .map(entry -> new Case(entry.kinds(), entry.selector(), reader.read(entry.settings())))
            .toList();
    return Optional.of(new FirstMatchCap(name, cases, caps.kinds()));
  }

  /** Says nothing of a last case that caps nothing. */
  @Override
  public String describe() {
    return cases.stream()
        .limit(cases.size() - (cases.get(cases.size() - 1).cap.isEmpty() ? 1 : 0))
        .flatMap(this::describe)
        .collect(joining("\n"));
  }

  /**
   * NIP-11 has one number for all events, so it gets the most that a stranger may send. There is
   * none while any kind is free of the cap.
   */
  @Override
  public void advertise(RelayInfo info) {
    Client stranger = Client.stranger();
    KindSet left = accepted;
    var inUse = new ArrayList<Optional<Cap>>();
    for (Case each : cases) {
      if (each.selector.selects(stranger, null) && left.overlaps(each.kinds)) {
        inUse.add(each.cap);
        left = left.without(each.kinds);
      }
    }
    if (inUse.stream().allMatch(Optional::isPresent)) {
      inUse.stream()
          .flatMap(Optional::stream)
          .max(comparingLong(Cap::allowance))
          .ifPresent(loosest -> loosest.advertise(info));
    }
  }

  @Override
  public Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    ClientMessage.WithEvent event = request.event();
    for (Case each : cases) {
      if ((event == null || each.kinds.contains(event.kind()))
          && each.selector.selects(request.client(), request.author(), event)) {
        return each.cap.flatMap(cap -> cap.refusal(request, clock));
      }
    }
    return Optional.empty();
  }

  @Override
  public @Nullable Cap forClient(Client client) {
    for (Case each : cases) {
      if (each.selector.selects(client, null)) {
        return each.cap.isPresent() ? each.cap.get().forClient(client) : null;
      }
    }
    return null;
  }

  @Override
  public Stream<Cap> withParts() {
    return Stream.concat(
        Stream.of(this), cases.stream().flatMap(each -> each.cap.stream()).flatMap(Cap::withParts));
  }

  Stream<Group> groups() {
    return cases.stream().flatMap(each -> each.selector.groups());
  }

  private Stream<String> describe(Case each) {
    return each.cap
        .map(cap -> cap.describeFor(each.kinds))
        .orElse("no " + name + " cap" + Cap.forKinds(each.kinds))
        .lines()
        .map(line -> line + each.selector.describe());
  }
}
