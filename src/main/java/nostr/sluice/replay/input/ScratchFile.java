package nostr.sluice.replay.input;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary file that only this user can read. On Unix it loses its name as soon as it is open,
 * so not even {@code kill -9} leaves it behind.
 */
record ScratchFile(FileChannel channel) implements Closeable {
  static ScratchFile in(Path folder) throws IOException {
    Path file = Files.createTempFile(folder, "sluice-replay-", null);
    return new ScratchFile(FileChannel.open(file, READ, WRITE, DELETE_ON_CLOSE));
  }

  long size() throws IOException {
    return channel.size();
  }

  /** Writes at the end. Closing it closes the file. */
  OutputStream appender() {
    return Channels.newOutputStream(channel);
  }

  /** Many such streams can be open at once, each at a place of its own. */
  InputStream readFrom(long start) {
    return new InputStream() {
      private long position = start;

      @Override
      public int read() throws IOException {
        var one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int read = channel.read(ByteBuffer.wrap(into, offset, length), position);
        position += Math.max(0, read);
        return read;
      }
    };
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
