package nostr.sluice.replay.judge;

import static java.util.stream.Collectors.joining;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.cap.Cap;
import nostr.sluice.policy.cap.Caps;
import nostr.sluice.policy.cap.EventCap;
import nostr.sluice.policy.cap.FutureSkewCap;
import nostr.sluice.policy.cap.MessageBytesCap;
import nostr.sluice.policy.cap.PastSkewCap;
import nostr.sluice.policy.client.Client;
import nostr.sluice.replay.report.CheckLabel;

/** Keeps the caps that an export can show, and lists all. */
record CapSelection(CheckList checks, InstantSource clock) {
  private static final String TYPE = "cap";

  Caps select(Policy policy) {
    var judged = new ArrayList<Cap>();
    for (Cap cap : policy.caps().all()) {
      var alone = new Caps(List.of(cap));
      String name = cap.describe().lines().collect(joining("; "));
      Optional<String> gap = gapOf(alone);
      if (gap.isPresent()) {
        checks.leaveOut(TYPE, name, gap.get());
        continue;
      }
      Cap applied =
          alone
              .find(MessageBytesCap.class, Client.stranger())
              .<Cap>map(MessageSizeCheck::new)
              .orElse(cap);
      List<String> caveats = ExportGaps.caveatsOf(alone.groups()).toList();
      checks.addStateless(
          new CheckLabel(TYPE, name, "", policy.isDryRun(), caveats),
          request -> applied.refusal(request, clock));
      judged.add(applied);
    }
    return new Caps(judged);
  }

  private static Optional<String> gapOf(Caps cap) {
    if (has(cap, FutureSkewCap.class) || has(cap, PastSkewCap.class)) {
      return Optional.of(ExportGaps.NO_ARRIVAL);
    }
    if (has(cap, MessageBytesCap.class)) {
      // It is chosen by the groups of the connection, before any event is read.
      return cap.groups().findAny().map(any -> ExportGaps.NO_SENDER);
    }
    return has(cap, EventCap.class)
        ? ExportGaps.of(cap.groups())
        : Optional.of(ExportGaps.ONLY_EVENTS);
  }

  private static boolean has(Caps caps, Class<? extends Cap> type) {
    return caps.findAll(type).findAny().isPresent();
  }
}
