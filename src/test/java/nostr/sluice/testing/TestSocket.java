package nostr.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A blocking socket that reads and writes HTTP and WebSocket frames. It sends only what a test
 * tells it to, so a test can also break the protocol.
 */
public final class TestSocket implements AutoCloseable {
  /** Only a failing test waits this long. */
  public static final Duration TIMEOUT = ofSeconds(30);

  private final Socket socket;
  private final boolean masked;
  private final DataInputStream in;
  private HttpHead head;

  private interface Io<T> {
    T run() throws IOException;
  }

  TestSocket(Socket socket, boolean masked) throws IOException {
    this.socket = socket;
    this.masked = masked;
    this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    socket.setTcpNoDelay(true);
  }

  /** A client's end, with nothing sent yet. */
  public static TestSocket to(String host, int port) {
    return over(io(() -> new Socket(host, port)));
  }

  public static TestSocket over(Socket socket) {
    return io(
        () -> {
          socket.setSoTimeout((int) TIMEOUT.toMillis());
          return new TestSocket(socket, true);
        });
  }

  /** Asks for a WebSocket. A header given as {@code Name: value} replaces the usual one. */
  public TestSocket upgrade(String target, String... headers) {
    var lines = new ArrayList<>(List.of(headers));
    for (String usual :
        List.of(
            "Upgrade: websocket",
            "Connection: Upgrade",
            "Sec-WebSocket-Version: 13",
            "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==")) {
      addUnlessNamed(lines, usual);
    }
    return request("GET " + target + " HTTP/1.1", lines.toArray(String[]::new)).readHead();
  }

  /** Sends the head of a request, with a Host unless one is given. */
  public TestSocket request(String line, String... headers) {
    var lines = new ArrayList<>(List.of(headers));
    addUnlessNamed(lines, "Host: relay.example.com");
    return write(line + "\r\n" + String.join("\r\n", lines) + "\r\n\r\n");
  }

  public TestSocket readHead() {
    head = io(() -> HttpHead.read(in));
    return this;
  }

  /** The last request or response that was read. */
  public HttpHead head() {
    return head;
  }

  /** The body that belongs to {@link #head}, which must have a Content-Length. */
  public String body() {
    return io(
        () -> new String(in.readNBytes(Integer.parseInt(head.header("Content-Length"))), UTF_8));
  }

  /** All that comes until the peer closes. */
  public String rest() {
    return io(() -> new String(in.readAllBytes(), UTF_8));
  }

  public TestSocket write(String bytes) {
    return write(bytes.getBytes(UTF_8));
  }

  public synchronized TestSocket write(byte[] bytes) {
    return io(
        () -> {
          socket.getOutputStream().write(bytes);
          return this;
        });
  }

  /** All in one write. */
  public TestSocket send(Frame... frames) {
    var bytes = new ByteArrayOutputStream();
    Arrays.stream(frames).forEach(frame -> bytes.writeBytes(frame.encode(masked)));
    return write(bytes.toByteArray());
  }

  public TestSocket send(String... messages) {
    return send(List.of(messages));
  }

  public TestSocket send(List<String> messages) {
    return send(messages.stream().map(Frame::text).toArray(Frame[]::new));
  }

  public Frame nextFrame() {
    return io(() -> Frame.read(in));
  }

  /** The next whole message, or a close frame or pong. Pings are answered. */
  public Frame nextMessage() {
    var payload = new ByteArrayOutputStream();
    int first = 0;
    while (true) {
      Frame frame = nextFrame();
      if (frame.opcode() == Frame.PING) {
        send(new Frame(Frame.FIN | Frame.PONG, frame.payload()));
      } else if (frame.opcode() >= Frame.CLOSE) {
        return frame;
      } else {
        first |= frame.firstByte();
        payload.writeBytes(frame.payload());
        if ((first & Frame.FIN) != 0) {
          return new Frame(first, payload.toByteArray());
        }
      }
    }
  }

  public String next() {
    Frame message = nextMessage();
    assertThat(message.opcode())
        .as(
            () ->
                "a text message, not "
                    + (message.opcode() == Frame.CLOSE ? message.asClose() : message.asText()))
        .isEqualTo(Frame.TEXT);
    return message.asText();
  }

  public List<String> next(int count) {
    return Stream.generate(this::next).limit(count).toList();
  }

  public String ask(String message) {
    return send(message).next();
  }

  /** Sends all at once, and returns one answer for each. */
  public List<String> ask(List<String> messages) {
    return send(messages).next(messages.size());
  }

  /** Expects a close frame next, and gives its code and reason. */
  public String nextClose() {
    Frame frame = nextMessage();
    assertThat(frame.opcode())
        .as(() -> "a close frame, not " + frame.asText())
        .isEqualTo(Frame.CLOSE);
    return frame.asClose();
  }

  /** Reads until the peer closes or resets the connection. */
  public void awaitEnd() {
    try {
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      assertThat(e).as("the end of the connection").isNotInstanceOf(SocketTimeoutException.class);
    }
  }

  /** Ends the connection as a crash would. */
  public void reset() {
    io(() -> {
          socket.setSoLinger(true, 0);
          return this;
        })
        .close();
  }

  @Override
  public void close() {
    io(
        () -> {
          socket.close();
          return this;
        });
  }

  private static void addUnlessNamed(List<String> lines, String header) {
    int name = header.indexOf(':') + 1;
    if (lines.stream().noneMatch(line -> line.regionMatches(true, 0, header, 0, name))) {
      lines.add(header);
    }
  }

  private static <T> T io(Io<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
