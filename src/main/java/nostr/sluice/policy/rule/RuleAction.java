package nostr.sluice.policy.rule;

/** What a rule does to a message that is over its limit. */
public enum RuleAction {
  REFUSE,
  /** Counts it, and lets it pass. */
  SHADOW,
  /** Delays it until it fits, and refuses it only if that would take too long. */
  DELAY
}
