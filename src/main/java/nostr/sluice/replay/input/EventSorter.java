package nostr.sluice.replay.input;

import static java.util.Comparator.comparing;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sorts any number of events within a budget of heap. What does not fit goes to one {@link
 * ScratchFile} as sorted runs, which are merged in one pass. Sorting libraries use named files,
 * which a killed process leaves behind.
 */
final class EventSorter implements Closeable {
  /** A map entry, an {@link EventLine}, its id, and an array's header. */
  private static final int ENTRY_BYTES = 200;

  private static final int MIN_BUFFER_BYTES = 512;
  private static final int MAX_BUFFER_BYTES = 64 << 10;

  private record WrittenRun(long start, int events) {}

  private final Path folder;
  private final long maxBytes;
  private final TreeMap<EventLine, byte[]> held = new TreeMap<>(EventLine.ORDER);
  private final List<WrittenRun> written = new ArrayList<>();
  private long heldBytes;
  private long added;
  private @Nullable ScratchFile file;

  EventSorter(Path folder, long maxBytes) {
    this.folder = folder;
    this.maxBytes = maxBytes;
  }

  void add(EventLine line, byte[] message) throws ScratchFileException {
    if (heldBytes > maxBytes) {
      writeRun();
    }
    held.put(line, message);
    heldBytes += ENTRY_BYTES + message.length;
    added++;
  }

  long added() {
    return added;
  }

  /** To be called once, after the last {@link #add}. */
  void drainTo(BiConsumer<EventLine, byte[]> receiver) throws IOException {
    if (file != null) {
      writeRun();
      merge(file, receiver);
    }
    for (var next = held.pollFirstEntry(); next != null; next = held.pollFirstEntry()) {
      receiver.accept(next.getKey(), next.getValue());
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private void writeRun() throws ScratchFileException {
    try {
      if (file == null) {
        file = ScratchFile.in(folder);
      }
      written.add(new WrittenRun(file.size(), held.size()));
      var out = new DataOutputStream(new BufferedOutputStream(file.appender(), MAX_BUFFER_BYTES));
      for (var event : held.entrySet()) {
        event.getKey().writeTo(out);
        out.write(event.getValue());
      }
      out.flush();
    } catch (IOException e) {
      throw new ScratchFileException(folder, e);
    }
    held.clear();
    heldBytes = 0;
  }

  private void merge(ScratchFile runs, BiConsumer<EventLine, byte[]> receiver) throws IOException {
    long share = maxBytes / written.size();
    int bufferBytes = (int) Math.max(MIN_BUFFER_BYTES, Math.min(MAX_BUFFER_BYTES, share));
    var open = new PriorityQueue<>(comparing(SortedRun::head, EventLine.ORDER));
    for (WrittenRun run : written) {
      var in = new BufferedInputStream(runs.readFrom(run.start), bufferBytes);
      open.add(new SortedRun(new DataInputStream(in), run.events));
    }
    for (SortedRun run = open.poll(); run != null; run = open.poll()) {
      receiver.accept(run.head(), run.take());
      if (!run.isEmpty()) {
        open.add(run);
      }
    }
  }
}
