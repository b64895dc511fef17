package nostr.sluice.store.memory;

/** A value in a {@link ByteBoundedLru}, with its expiry and its size. */
interface Expiring {
  /** From this time on, it is as if it had never been stored. */
  long expiresAt();

  /** The heap that it takes beyond a small object. */
  default int extraBytes() {
    return 0;
  }
}
