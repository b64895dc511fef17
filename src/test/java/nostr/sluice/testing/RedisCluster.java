package nostr.sluice.testing;

import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.store.redis.topology.SlotMap;

/** A real Redis Cluster of three masters, with the slots shared evenly. */
public final class RedisCluster implements AutoCloseable {
  private static final int SLOTS = 16_384;

  private final List<RedisServer> nodes = new ArrayList<>();
  private final List<String> args =
      new ArrayList<>(List.of("--cluster-enabled", "yes", "--repl-diskless-sync-delay", "0"));

  private RedisCluster(String... extraArgs) {
    args.addAll(List.of(extraArgs));
  }

  public static RedisCluster start(String... extraArgs) {
    var cluster = new RedisCluster(extraArgs);
    for (int i = 0; i < 3; i++) {
      Stream<String> slots =
          IntStream.range(firstSlot(i), firstSlot(i + 1)).mapToObj(Integer::toString);
      cluster
          .addNode()
          .command(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray(String[]::new));
    }
    cluster.awaitEveryNode("INFO", info -> info.contains("cluster_state:ok"));
    return cluster;
  }

  /** The three that began as masters. */
  public List<RedisServer> masters() {
    return List.copyOf(nodes.subList(0, 3));
  }

  /** Whether this master held the slot of a hash tag at the start. */
  public boolean holds(RedisServer master, String hashTag) {
    int index = nodes.indexOf(master);
    int slot = SlotMap.slot(hashTag);
    return slot >= firstSlot(index) && slot < firstSlot(index + 1);
  }

  /** A client's address whose counters this master {@link #holds}. */
  public String addressOn(RedisServer master) {
    return IntStream.range(1, 255)
        .mapToObj(i -> "192.0.2." + i)
        .filter(address -> holds(master, address))
        .findFirst()
        .orElseThrow();
  }

  public List<String> urls() {
    return masters().stream().map(RedisServer::url).toList();
  }

  public RedisServer addReplicaOf(RedisServer master) {
    RedisServer replica = addNode();
    String masterId = id(master);
    String replicaId = id(replica);
    awaitEveryNode("NODES", known -> known.contains(masterId) && known.contains(replicaId));
    replica.command("CLUSTER", "REPLICATE", masterId);
    replica.awaitReplication();
    awaitEveryNode("NODES", known -> known.contains("slave " + masterId));
    return replica;
  }

  /** Moves a slot that has keys to the next master, pausing before and after the keys cross. */
  public void moveSlot(int number, Runnable meanwhile) {
    String slot = "" + number;
    RedisServer from =
        masters().stream()
            .filter(node -> node.command("CLUSTER", "COUNTKEYSINSLOT", slot).toInteger() > 0)
            .findFirst()
            .orElseThrow();
    RedisServer to = nodes.get((nodes.indexOf(from) + 1) % 3);
    to.command("CLUSTER", "SETSLOT", slot, "IMPORTING", id(from));
    from.command("CLUSTER", "SETSLOT", slot, "MIGRATING", id(to));
    meanwhile.run();
    var migrate =
        new ArrayList<>(List.of("MIGRATE", "127.0.0.1", "" + to.port(), "", "0", "20000", "KEYS"));
    from.command("CLUSTER", "GETKEYSINSLOT", slot, "1000000")
        .forEach(key -> migrate.add(key.toString()));
    from.command(migrate.toArray(String[]::new));
    meanwhile.run();
    to.command("CLUSTER", "SETSLOT", slot, "NODE", id(to));
    from.command("CLUSTER", "SETSLOT", slot, "NODE", id(to));
  }

  private static int firstSlot(int master) {
    return master * SLOTS / 3;
  }

  private static String id(RedisServer node) {
    return node.command("CLUSTER", "MYID").toString();
  }

  @Override
  public void close() {
    nodes.forEach(RedisServer::close);
  }

  private RedisServer addNode() {
    RedisServer node = RedisServer.start(args.toArray(String[]::new));
    node.command("CLUSTER", "SET-CONFIG-EPOCH", "" + (nodes.size() + 1));
    nodes.forEach(other -> node.command("CLUSTER", "MEET", "127.0.0.1", "" + other.port()));
    nodes.add(node);
    return node;
  }

  private void awaitEveryNode(String subcommand, Predicate<String> condition) {
    await()
        .until(
            () ->
                nodes.stream()
                    .map(node -> node.command("CLUSTER", subcommand).toString())
                    .allMatch(condition));
  }
}
