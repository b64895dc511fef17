package nostr.sluice.proxy.descriptors;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConnectionSlotsTest {
  final ConnectionSlots slots = new ConnectionSlots(32, "they are short");
  final List<String> evicted = new ArrayList<>();

  @Test
  void oneAddressMayHaveNearlyAllAndLeavesTheLastToOthers() {
    assertThat(IntStream.range(0, 30).allMatch(i -> busy("proxy", "" + i).admitsRequest()))
        .isTrue();

    assertThat(busy("proxy", "one more").admitsRequest()).isFalse();
    assertThat(busy("ada", "ada").admitsRequest()).isTrue();
    assertThat(evicted).isEmpty();
  }

  @Test
  void theLargestAddressLosesItsOldestWaitingConnectionAndThenItsNewest() {
    IntStream.range(0, 30).forEach(i -> busy("eve", "busy" + i));
    waiting("eve", "older");
    waiting("eve", "newer");

    IntStream.range(0, 3).forEach(i -> busy("ada", "ada"));
    assertThat(evicted).containsExactly("older", "newer", "busy29");
  }

  @Test
  void amongEqualsTheNewcomerGivesWayUntilOneLeaves() {
    ConnectionSlots.Slot first = busy("first", "first");
    IntStream.range(1, 32).forEach(i -> busy("client" + i, "open"));
    waiting("late", "late");
    first.release();
    waiting("later", "later");

    assertThat(evicted).containsExactly("late");
  }

  private ConnectionSlots.Slot waiting(String owner, String name) {
    return slots.acquire(owner, () -> evicted.add(name));
  }

  private ConnectionSlots.Slot busy(String owner, String name) {
    ConnectionSlots.Slot slot = waiting(owner, name);
    slot.assign(owner, false);
    return slot;
  }
}
