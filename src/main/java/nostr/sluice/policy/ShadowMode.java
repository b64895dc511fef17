package nostr.sluice.policy;

/** How much of a config only counts, and refuses nothing. Access control always holds. */
public enum ShadowMode {
  OFF,
  /** The rules. Nobody is banned automatically either. */
  RULES,
  /** Also the caps and the plugins. */
  ALL
}
