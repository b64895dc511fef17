package nostr.sluice.policy.client;

import nostr.sluice.nostr.ClientMessage;

/** {@code min_pow}: the events with this much proof of work (NIP-13), in leading zero bits. */
public record ProofOfWorkGroup(String name, int bits) implements EventGroup {
  @Override
  public boolean contains(ClientMessage.WithEvent event) {
    return event.difficulty() >= bits && event.hasValidId();
  }

  @Override
  public long heapBytes() {
    return 0;
  }

  @Override
  public String describe() {
    return "has the events with " + bits + " bits of proof of work or more";
  }
}
