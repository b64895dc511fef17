package nostr.sluice.metrics;

import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.policy.verdict.Verdict;

/** The kinds of verdict, as labels. */
enum VerdictLabel {
  ALLOWED,
  LIMITED,
  INVALID,
  BLOCKED,
  UNAVAILABLE;

  private final String word = ValueParsers.word(this);

  String word() {
    return word;
  }

  static VerdictLabel of(Verdict verdict) {
    if (verdict instanceof Verdict.Allowed) {
      return ALLOWED;
    } else if (verdict instanceof Verdict.Limited || verdict instanceof Verdict.RelayBusy) {
      return LIMITED;
    } else if (verdict instanceof Verdict.Invalid) {
      return INVALID;
    }
    return verdict instanceof Verdict.Unavailable ? UNAVAILABLE : BLOCKED;
  }
}
