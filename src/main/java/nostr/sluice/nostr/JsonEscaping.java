package nostr.sluice.nostr;

/**
 * Which control characters a JSON string escapes, beyond those with a short escape such as {@code
 * \n}. Signers differ in this. Every form encodes the same text, so each is safe to accept.
 */
enum JsonEscaping {
  /** None, as NIP-01 says. */
  NIP_01,
  /** Those below a space, as JSON demands and most clients do. */
  JSON,
  /** Those and 0x7f. */
  STRFRY;

  static final char DELETE = 0x7f;

  boolean covers(char control) {
    return control == DELETE ? this == STRFRY : this != NIP_01;
  }
}
