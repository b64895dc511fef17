package nostr.sluice.policy.key;

/**
 * Whose counter it is: an address, a subnet, a key, or something that all clients share.
 *
 * @param type the name of a {@link CounterKey}
 */
public record CounterSubject(String type, String value) {}
