package nostr.sluice.admin.api;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static nostr.sluice.config.bind.ValueParsers.word;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.policy.ban.BansInForce;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.refusals.Activity;
import nostr.sluice.refusals.Evidence;
import nostr.sluice.refusals.Sender;
import org.jspecify.annotations.Nullable;

/** The recent activity of a key or an address, as a look-up shows it. */
final class ActivityJson {
  /** {@code count} refusals of one sort, of which the latest was at {@code last}. */
  record RefusalJson(
      Instant last,
      long count,
      String route,
      String rule,
      String type,
      @Nullable Integer kind,
      String reason,
      String ip,
      @Nullable String pubkey,
      @Nullable String evidence) {}

  /** An address that the key came from, with the best evidence for that. */
  record AddressJson(String ip, Instant last, @Nullable String evidence, @Nullable BanJson ban) {}

  private ActivityJson() {}

  static List<RefusalJson> refusals(List<Activity> entries) {
    return entries.stream()
        .flatMap(entry -> Stream.ofNullable(entry.refusal()).map(it -> refusal(entry, it)))
        .toList();
  }

  static List<AddressJson> addresses(List<Activity> entries, String pubkey, BansInForce bans) {
    return entries.stream()
        .filter(entry -> pubkey.equals(entry.sender().pubkey()))
        .collect(groupingBy(entry -> entry.sender().ip(), LinkedHashMap::new, toList()))
        .values()
        .stream()
        .map(latestFirst -> address(latestFirst, bans))
        .toList();
  }

  private static RefusalJson refusal(Activity entry, Activity.Refusal refusal) {
    Sender sender = entry.sender();
    return new RefusalJson(
        Instant.ofEpochMilli(entry.lastMillis()),
        entry.count(),
        entry.route(),
        refusal.rule(),
        word(refusal.type()),
        refusal.kind(),
        refusal.reason(),
        sender.ip(),
        sender.pubkey(),
        evidence(sender));
  }

  private static AddressJson address(List<Activity> latestFirst, BansInForce bans) {
    Sender surest =
        latestFirst.stream().map(Activity::sender).min(Sender.BEST_EVIDENCE_FIRST).orElseThrow();
    return new AddressJson(
        surest.ip(),
        Instant.ofEpochMilli(latestFirst.get(0).lastMillis()),
        evidence(surest),
        bans.covering(BanTarget.parse("ip", surest.ip()))
            .findFirst()
            .map(BanJson::of)
            .orElse(null));
  }

  static @Nullable String evidence(Sender sender) {
    Evidence evidence = sender.evidence();
    return evidence == null ? null : word(evidence);
  }
}
