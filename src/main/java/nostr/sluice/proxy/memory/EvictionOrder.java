package nostr.sluice.proxy.memory;

import static java.util.Comparator.comparingLong;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget.Holder;

/**
 * Chooses the connections to close when memory is short: always one of the address that then holds
 * the most. Those that wait for a request go first, oldest first, since an honest request arrives
 * within a round trip. The others go largest first, and among equals newest first.
 */
final class EvictionOrder {
  private static final class Address {
    final Queue<Holder> next = new ArrayDeque<>(1);
    long heldBytes;
  }

  private EvictionOrder() {}

  static List<Holder> toFree(long bytes, List<Holder> oldestFirst) {
    var byOwner = new HashMap<String, Address>();
    for (Holder holder : ranked(oldestFirst)) {
      Address address = byOwner.computeIfAbsent(holder.owner(), owner -> new Address());
      address.next.add(holder);
      address.heldBytes += holder.heldBytes();
    }
    var largestFirst = new PriorityQueue<Address>(comparingLong(address -> -address.heldBytes));
    largestFirst.addAll(byOwner.values());
    var chosen = new ArrayList<Holder>();
    long freed = 0;
    while (freed < bytes && !largestFirst.isEmpty()) {
      Address address = largestFirst.remove();
      Holder holder = address.next.remove();
      chosen.add(holder);
      freed += holder.heldBytes();
      address.heldBytes -= holder.heldBytes();
      if (!address.next.isEmpty()) {
        largestFirst.add(address);
      }
    }
    return chosen;
  }

  private static List<Holder> ranked(List<Holder> oldestFirst) {
    var ranked = new ArrayList<Holder>();
    var busy = new ArrayList<Holder>();
    oldestFirst.forEach(holder -> (holder.isWaiting() ? ranked : busy).add(holder));
    Collections.reverse(busy);
    busy.sort(comparingLong(Holder::heldBytes).reversed());
    ranked.addAll(busy);
    return ranked;
  }
}
