package nostr.sluice.proxy.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameEncoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Netty's WebSocket codec, as the reference for Sluice's own. */
final class NettyCodec {
  private static final int ANY_SIZE = 1 << 24;

  /** A message in a form that compares by value. */
  record Seen(Opcode opcode, String latin1) {
    static Seen of(WebSocketMessage message) {
      return new Seen(message.opcode(), new String(message.payload(), ISO_8859_1));
    }

    @Override
    public String toString() {
      return opcode
          + " of "
          + latin1.length()
          + ": "
          + latin1.substring(0, Math.min(20, latin1.length()));
    }
  }

  private NettyCodec() {}

  /** Random messages, some in fragments, with pings and pongs anywhere among the frames. */
  static byte[] randomStream(Random random, boolean masked) {
    var channel = new EmbeddedChannel(new WebSocket13FrameEncoder(masked));
    for (int messages = 1 + random.nextInt(12); messages > 0; messages--) {
      ByteBuf rest = Unpooled.wrappedBuffer(randomPayload(random));
      int parts = random.nextInt(3) == 0 ? 2 + random.nextInt(4) : 1;
      for (int part = 1; part <= parts; part++) {
        boolean last = part == parts;
        int most = random.nextBoolean() ? rest.readableBytes() : Math.min(9, rest.readableBytes());
        ByteBuf bytes =
            rest.readRetainedSlice(last ? rest.readableBytes() : random.nextInt(most + 1));
        channel.writeOutbound(
            part > 1
                ? new ContinuationWebSocketFrame(last, 0, bytes)
                : random.nextInt(5) == 0
                    ? new BinaryWebSocketFrame(last, 0, bytes)
                    : new TextWebSocketFrame(last, 0, bytes));
        if (random.nextInt(4) == 0) {
          ByteBuf echo = Unpooled.wrappedBuffer(letters(random, random.nextInt(126)));
          channel.writeOutbound(
              random.nextBoolean() ? new PingWebSocketFrame(echo) : new PongWebSocketFrame(echo));
        }
      }
    }
    return written(channel);
  }

  /** Fails on any breach of the protocol. */
  static List<Seen> decode(byte[] stream, boolean masked) {
    var channel =
        new EmbeddedChannel(
            new WebSocket13FrameDecoder(masked, false, ANY_SIZE),
            new WebSocketFrameAggregator(ANY_SIZE));
    channel.writeInbound(Unpooled.copiedBuffer(stream));
    var messages = new ArrayList<Seen>();
    for (WebSocketFrame frame = channel.readInbound();
        frame != null;
        frame = channel.readInbound()) {
      String type = frame.getClass().getSimpleName().replace("WebSocketFrame", "");
      messages.add(
          new Seen(
              Opcode.valueOf(type.toUpperCase(Locale.ROOT)), frame.content().toString(ISO_8859_1)));
      frame.release();
    }
    channel.finishAndReleaseAll();
    return messages;
  }

  static byte[] written(EmbeddedChannel channel) {
    channel.runPendingTasks();
    var stream = new ByteArrayOutputStream();
    for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
      stream.writeBytes(ByteBufUtil.getBytes(bytes));
      bytes.release();
    }
    return stream.toByteArray();
  }

  /** As a network might deliver it: from single bytes to many frames at once. */
  static List<ByteBuf> cut(Random random, byte[] stream) {
    var pieces = new ArrayList<ByteBuf>();
    for (int at = 0; at < stream.length; ) {
      int size = Math.min(stream.length - at, 1 + random.nextInt(1 << random.nextInt(18)));
      pieces.add(Unpooled.buffer(size + random.nextInt(64)).writeBytes(stream, at, size));
      at += size;
    }
    return pieces;
  }

  /** Its size is often at an edge of the length's encodings, or of what counts as small. */
  static byte[] randomPayload(Random random) {
    int[] edges = {0, 8, 126, 126, 600, 600, 600, 65_536, 150_000};
    int size = Math.max(0, edges[random.nextInt(edges.length)] + random.nextInt(5) - 2);
    byte[] payload = letters(random, size);
    byte[] start =
        List.of("[\"EVENT\",", "[\"EVENT\",", "[\"OK\",", "[\"EVENTS\"")
            .get(random.nextInt(4))
            .getBytes(UTF_8);
    System.arraycopy(start, 0, payload, 0, Math.min(size, start.length));
    return payload;
  }

  private static byte[] letters(Random random, int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    for (int i = 0; i < size; i++) {
      bytes[i] = (byte) ('a' + (bytes[i] & 15));
    }
    return bytes;
  }
}
