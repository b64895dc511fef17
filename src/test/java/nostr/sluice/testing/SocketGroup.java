package nostr.sluice.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import nostr.sluice.net.Endpoint;

/** Many connections from loopback addresses, with small buffers to spare the kernel's memory. */
public final class SocketGroup implements AutoCloseable {
  private static final int BUFFER_BYTES = 4096;
  private static final int SERVER_SEND_BUFFER_BYTES = 128 * 1024;

  private final List<TestSocket> sockets = new ArrayList<>();

  /** For the relay behind such connections. Its buffers still let a download run at speed. */
  public static ServerSocket server() {
    try {
      var server =
          new ServerSocket() {
            @Override
            public Socket accept() throws IOException {
              Socket socket = super.accept();
              socket.setSendBufferSize(SERVER_SEND_BUFFER_BYTES);
              return socket;
            }
          };
      server.setReceiveBufferSize(BUFFER_BYTES);
      server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 4096);
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Connects from a source address such as 127.0.0.2. */
  public TestSocket open(String source, Endpoint target) {
    var socket = new Socket();
    try {
      socket.setReceiveBufferSize(BUFFER_BYTES);
      socket.setSendBufferSize(BUFFER_BYTES);
      socket.bind(new InetSocketAddress(source, 0));
      socket.connect(new InetSocketAddress(target.host(), target.port()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    TestSocket connection = TestSocket.over(socket);
    sockets.add(connection);
    return connection;
  }

  /** Opens connections and runs the action on each. The peer may close any of them meanwhile. */
  public void add(int count, String source, Endpoint target, Consumer<TestSocket> action) {
    for (int i = 0; i < count; i++) {
      TestSocket connection = open(source, target);
      try {
        action.accept(connection);
      } catch (UncheckedIOException closed) {
        connection.close();
      }
    }
  }

  @Override
  public void close() {
    sockets.forEach(TestSocket::close);
    sockets.clear();
  }
}
