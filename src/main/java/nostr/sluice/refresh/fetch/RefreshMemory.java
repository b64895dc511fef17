package nostr.sluice.refresh.fetch;

import java.io.IOException;
import java.util.function.LongSupplier;

/** The heap that all running refreshes may take together: what the groups in force leave free. */
public final class RefreshMemory {
  private final LongSupplier free;
  private long allocated;

  public RefreshMemory(LongSupplier free) {
    this.free = free;
  }

  /** A refresh needs more than is left. Its source is not at fault. */
  public static final class Exhausted extends IOException {
    private static final long serialVersionUID = 1;

    private Exhausted(long available) {
      super(
          "it does not fit in the %d MiB of memory that are left for lists; raise -Xmx in JAVA_OPTS"
              .formatted(available >> 20));
    }
  }

  /** The part that one refresh holds. */
  public final class Allocation implements AutoCloseable {
    private long held;

    /** The most that this refresh could hold now. */
    public long available() {
      synchronized (RefreshMemory.this) {
        return Math.max(0, free.getAsLong() - allocated + held);
      }
    }

    /** Sets how much it holds in all. */
    public void resize(long bytes) throws Exhausted {
      synchronized (RefreshMemory.this) {
        if (bytes > held && bytes > available()) {
          throw new Exhausted(available());
        }
        allocated += bytes - held;
        held = bytes;
      }
    }

    @Override
    public void close() {
      synchronized (RefreshMemory.this) {
        allocated -= held;
        held = 0;
      }
    }
  }

  public Allocation allocate() {
    return new Allocation();
  }
}
