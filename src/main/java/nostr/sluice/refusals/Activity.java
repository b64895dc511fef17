package nostr.sluice.refusals;

import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.text.Excerpt;
import org.jspecify.annotations.Nullable;

/**
 * What one sender did on a route: either it was refused in one way, or it was let in.
 *
 * @param refusal the latest of those that the entry counts; null for a visit, which only records
 *     that the key came from the address
 */
public record Activity(
    Sender sender, String route, @Nullable Refusal refusal, long count, long lastMillis) {
  /**
   * A refusal as plain text, which keeps no old config in memory.
   *
   * @param banType with {@code banValue}, the {@link BanTarget} of a ban that refused
   */
  public record Refusal(
      String rule,
      RequestType type,
      @Nullable Integer kind,
      String reason,
      @Nullable String banType,
      @Nullable String banValue) {
    static Refusal of(AdmissionRequest request, Verdict.Refusal verdict) {
      ClientMessage.WithEvent event = request.event();
      BanTarget ban = verdict instanceof Verdict.Banned banned ? banned.target() : null;
      String reason = verdict.reason();
      int wait = reason.lastIndexOf("; retry in ");
      return new Refusal(
          verdict.rule(),
          request.type(),
          event == null ? null : event.kind(),
          Excerpt.of(wait < 0 ? reason : reason.substring(0, wait)),
          ban == null ? null : ban.type(),
          ban == null ? null : ban.value());
    }

    public Optional<BanTarget> ban() {
      return banType == null || banValue == null
          ? Optional.empty()
          : Optional.of(BanTarget.parse(banType, banValue));
    }
  }

  /** Entries with the same identity are counted together. */
  record Identity(Sender sender, String route, @Nullable String rule, @Nullable RequestType type) {}

  Identity identity() {
    return refusal == null
        ? new Identity(sender, route, null, null)
        : new Identity(sender, route, refusal.rule, refusal.type);
  }

  Activity plus(Activity other) {
    Activity latest = other.lastMillis < lastMillis ? this : other;
    return new Activity(sender, route, latest.refusal, count + other.count, latest.lastMillis);
  }
}
