package nostr.sluice.policy.key;

import java.util.List;

/** The list of all {@code per} keys. */
public final class CounterKeys {
  /**
   * A counter's name has its values in this order, whatever the order in the config. The names are
   * stored in Redis, so these keys may never swap places. A rule's first key chooses its cluster
   * slot and whether signatures are checked. So add a new key after those with the same {@code
   * SpentBy}.
   */
  public static final List<CounterKey> ALL =
      List.of(
          new PerAuthor(),
          new PerPubkey(),
          new PerIp(),
          new PerSubnet(),
          new PerConnection(),
          new PerKind(),
          new PerRoute());

  private CounterKeys() {}
}
