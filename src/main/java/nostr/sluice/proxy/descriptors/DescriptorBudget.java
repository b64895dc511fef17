package nostr.sluice.proxy.descriptors;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/** Divides the process's file descriptors between its two ports and its internal use. */
public final class DescriptorBudget {
  private static final long LIMIT;
  private static final long OPEN_AT_START;

  static {
    if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        && unix.getMaxFileDescriptorCount() > 0) {
      LIMIT = Math.min(Integer.MAX_VALUE, unix.getMaxFileDescriptorCount());
      OPEN_AT_START = unix.getOpenFileDescriptorCount();
    } else {
      LIMIT = Integer.MAX_VALUE;
      OPEN_AT_START = 0;
    }
  }

  /** For Redis, plugins, probes, name lookups and the files of a reload. */
  private static final long INTERNAL_USE = 32 + LIMIT / 64;

  private static final int MIN_CONNECTIONS = 16;

  private static final int MAX_ADMIN_CONNECTIONS = 256;

  private DescriptorBudget() {}

  public static int adminConnections() {
    return (int) Math.max(MIN_CONNECTIONS, Math.min(MAX_ADMIN_CONNECTIONS, LIMIT / 64));
  }

  /** Each client connection takes a second descriptor, for the relay. */
  public static int clientConnections() {
    long reserved =
        OPEN_AT_START + INTERNAL_USE + adminConnections() + 2 * AcceptThrottle.MAX_QUEUED;
    return (int) Math.max(MIN_CONNECTIONS, (LIMIT - reserved) / 2);
  }
}
