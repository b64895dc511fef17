package nostr.sluice.proxy.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ConnectionMemoryBudgetTest {
  final AtomicLong share = new AtomicLong(800);
  final ConnectionMemoryBudget memory = new ConnectionMemoryBudget(share::get);
  final List<String> evicted = new ArrayList<>();

  @Test
  void theAddressThatHoldsTheMostIsEvictedHoweverItSpreadsThat() {
    open("ada", "upload", 250, false);
    for (int i = 1; i <= 6; i++) {
      open("eve", "eve" + i, 100, false);
    }
    assertThat(evicted).containsExactly("eve6", "eve5");
  }

  @Test
  void anAddressIsEvictedOnlyWhileItHoldsTheMost() {
    open("ada", "ada1", 200, false);
    open("ada", "ada2", 190, false);
    open("eve", "eve1", 360, false);
    open("eve", "eve2", 60, true);
    assertThat(evicted).containsExactly("eve2", "ada1");
  }

  @Test
  void aReverseProxyLosesItsOldestWaitingConnectionsBeforeAnyClient() {
    open("proxy", "client", 300, false);
    for (int i = 1; i <= 6; i++) {
      open("proxy", "waiting" + i, 100, true);
    }
    assertThat(evicted).containsExactly("waiting1", "waiting2");
  }

  @Test
  void aSmallerShareHoldsAtOnce() {
    open("ada", "small", 100, false);
    open("eve", "large", 600, false);
    assertThat(evicted).isEmpty();

    share.set(400);
    memory.resize();
    assertThat(evicted).containsExactly("large");
  }

  private void open(String owner, String name, long weight, boolean waiting) {
    memory.register(
        new ConnectionMemoryBudget.Holder() {
          @Override
          public String owner() {
            return owner;
          }

          @Override
          public void measure() {}

          @Override
          public long heldBytes() {
            return weight;
          }

          @Override
          public boolean isWaiting() {
            return waiting;
          }

          @Override
          public void evict() {
            evicted.add(name);
            memory.unregister(this);
            memory.add(-weight);
          }
        });
    memory.add(weight);
  }
}
