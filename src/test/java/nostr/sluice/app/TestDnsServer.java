package nostr.sluice.app;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** A DNS server on loopback that gives one IPv4 address for every name, valid for ten minutes. */
final class TestDnsServer implements AutoCloseable {
  private static final int HEADER = 12;
  private static final short TYPE_A = 1;

  private final DatagramSocket socket;
  private volatile String address = "127.0.0.1";

  TestDnsServer() throws IOException {
    socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    new Thread(this::serve, "name-server").start();
  }

  String endpoint() {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  void moveTo(String next) {
    address = next;
  }

  @Override
  public void close() {
    socket.close();
  }

  private void serve() {
    try {
      while (true) {
        var query = new DatagramPacket(new byte[512], 512);
        socket.receive(query);
        query.setLength(answerInPlace(query.getData()));
        socket.send(query);
      }
    } catch (IOException closed) {
      close();
    }
  }

  /** Keeps the query up to the end of its question, adds one record, and returns the length. */
  private int answerInPlace(byte[] query) throws IOException {
    int end = HEADER;
    while (query[end] != 0) {
      end += query[end] + 1;
    }
    var packet = ByteBuffer.wrap(query).position(end + 5);
    boolean known = packet.getShort(end + 1) == TYPE_A;
    packet.putShort(2, (short) 0x8180).putShort(6, (short) (known ? 1 : 0)).putInt(8, 0);
    if (known) {
      packet.putShort((short) (0xc000 | HEADER)).putShort(TYPE_A).putShort((short) 1).putInt(600);
      packet.putShort((short) 4).put(InetAddress.getByName(address).getAddress());
    }
    return packet.position();
  }
}
