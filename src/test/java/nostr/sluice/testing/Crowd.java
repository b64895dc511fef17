package nostr.sluice.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import nostr.sluice.net.Endpoint;

/** Many connections from loopback addresses, with small buffers to spare the kernel's memory. */
public final class Crowd implements AutoCloseable {
  private static final int BUFFER_BYTES = 4096;

  private final List<Wire> members = new ArrayList<>();

  /** Connects from a source address such as 127.0.0.2. */
  public Wire dial(String source, Endpoint target) {
    var socket = new Socket();
    try {
      socket.setReceiveBufferSize(BUFFER_BYTES);
      socket.setSendBufferSize(BUFFER_BYTES);
      socket.bind(new InetSocketAddress(source, 0));
      socket.connect(new InetSocketAddress(target.host(), target.port()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Wire member = Wire.over(socket);
    members.add(member);
    return member;
  }

  /** Each does the same, unless it is closed first. */
  public void add(int count, String source, Endpoint target, Consumer<Wire> action) {
    for (int i = 0; i < count; i++) {
      Wire member = dial(source, target);
      try {
        action.accept(member);
      } catch (UncheckedIOException closed) {
        member.close();
      }
    }
  }

  @Override
  public void close() {
    members.forEach(Wire::close);
    members.clear();
  }
}
