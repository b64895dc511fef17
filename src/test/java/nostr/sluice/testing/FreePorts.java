package nostr.sluice.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Loopback ports that stay free while a test's server is down. They lie below the range that the
 * kernel hands out, and each of the JVMs that Maven runs side by side has its own block of them.
 */
public final class FreePorts {
  private static final int BLOCKS = 5;
  private static final int BLOCK_SIZE = 2_000;
  private static final int FIRST = 12_000 + Integer.getInteger("fork", 0) % BLOCKS * BLOCK_SIZE;
  private static final int CLUSTER_BUS_OFFSET = 10_000;

  private static int offset = ThreadLocalRandom.current().nextInt(BLOCK_SIZE);

  private FreePorts() {}

  /** A port on which nothing listens. A Redis Cluster node's bus port is free too. */
  public static synchronized int next() {
    for (int tried = 0; tried < BLOCK_SIZE; tried++) {
      offset = (offset + 1) % BLOCK_SIZE;
      int port = FIRST + offset;
      if (isFree(port) && isFree(port + CLUSTER_BUS_OFFSET)) {
        return port;
      }
    }
    throw new IllegalStateException("no free port among the " + BLOCK_SIZE + " from " + FIRST);
  }

  private static boolean isFree(int port) {
    try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
