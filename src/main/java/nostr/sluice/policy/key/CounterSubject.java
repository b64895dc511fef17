package nostr.sluice.policy.key;

import org.jspecify.annotations.Nullable;

/**
 * Whose counter it is: an address, a subnet, a key, or something that all clients share.
 *
 * @param type the name of a {@link CounterKey}
 * @param text what an operator sees. Near-identical notes have one value and many texts, so it does
 *     not count for equality.
 */
public record CounterSubject(String type, String value, String text) {
  public CounterSubject(String type, String value) {
    this(type, value, value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CounterSubject subject
        && type.equals(subject.type)
        && value.equals(subject.value);
  }

  @Override
  public int hashCode() {
    return 31 * type.hashCode() + value.hashCode();
  }
}
