package nostr.sluice.store.memory;

/** Something that a {@link ByteBoundedLru} holds. */
interface Expiring {
  /** From this time on, it is as if it had never been stored. */
  long expiresAt();

  /** The heap that it takes beyond a small object. */
  default int extraBytes() {
    return 0;
  }
}
