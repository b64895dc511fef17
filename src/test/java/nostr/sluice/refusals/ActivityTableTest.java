package nostr.sluice.refusals;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The bounds on what a look-up can remember. */
class ActivityTableTest {
  final ActivityTable table = new ActivityTable(100);

  private void add(String ip, String key, long millis) {
    var sender = new Sender(ip, key, Evidence.CLAIMED);
    table.add(new Activity.Identity(sender, "main", null, null), millis, () -> null);
  }

  private List<String> keys() {
    return table.find(any -> true).stream().map(entry -> entry.sender().pubkey()).toList();
  }

  @Test
  void oneAddressWithEndlessKeysPushesOutOnlyItsOwn() {
    add("192.0.2.1", "alice", 0);
    IntStream.range(0, 10_000).forEach(i -> add("192.0.2.2", "key " + i, i));

    assertThat(keys()).hasSize(1 + ActivityTable.MAX_PER_ADDRESS).contains("alice", "key 9000");
    add("192.0.2.2", "a second later", 10_000);
    assertThat(keys()).contains("alice", "a second later").doesNotContain("key 9000");
  }

  @Test
  void manyAddressesPushOutTheOneThatHasBeenQuietLongest() {
    for (int i = 0; i < 1000; i++) {
      add("address " + i, "key " + i, i);
      add("192.0.2.1", "alice", i);
    }

    assertThat(keys()).hasSize(100).contains("alice", "key 999").doesNotContain("key 900");
  }

  @Test
  void oldEntriesGoAndLeaveTheirRoom() {
    IntStream.range(0, 100).forEach(i -> add("address " + i, "old", i));
    table.removeBefore(99);
    IntStream.range(0, 99).forEach(i -> add("other " + i, "new", 200));

    assertThat(keys()).hasSize(100).containsOnlyOnce("old");
  }
}
