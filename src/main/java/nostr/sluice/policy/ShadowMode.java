package nostr.sluice.policy;

/** The {@code shadow} setting: what is counted but not enforced. Access control always holds. */
public enum ShadowMode {
  OFF,
  /** The rules. Nobody is banned automatically either. */
  RULES,
  /** Also the caps and the plugins. */
  ALL
}
