package nostr.sluice.proxy.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import nostr.sluice.proxy.wire.NettyCodec.Seen;

/** However a stream is cut, Sluice reads and writes it as Netty's codec does. */
class FramesPropertyTest {
  private static final String SEED = "6455";
  private static final String OWN = "Sluice's own ";

  private final EmbeddedChannel channel = new EmbeddedChannel(new ChannelInboundHandlerAdapter());
  private ByteBuf input = Unpooled.EMPTY_BUFFER;

  @Property(tries = 400, seed = SEED)
  void aClientsStreamGivesTheSameMessages(@ForAll Random random) throws ProtocolViolation {
    byte[] stream = NettyCodec.randomStream(random, true);
    var frames = new ClientFrameDecoder(false);
    var read = new ArrayList<Seen>();
    for (ByteBuf piece : NettyCodec.cut(random, stream)) {
      receive(piece);
      for (WebSocketMessage next = frames.next(input, 1 << 20);
          next != null;
          next = frames.next(input, 1 << 20)) {
        read.add(Seen.of(next));
      }
    }
    assertThat(read).isEqualTo(NettyCodec.decode(stream, true));
  }

  @Property(tries = 100, seed = SEED)
  void whatSluiceWritesIsReadBack(@ForAll Random random, @ForAll boolean masked) {
    var message = new WebSocketMessage(Opcode.TEXT, NettyCodec.randomPayload(random));
    writer(masked).send(message);
    assertThat(NettyCodec.decode(NettyCodec.written(channel), masked))
        .containsExactly(Seen.of(message));
  }

  /** The copies share their end, and may have a brace anywhere in what differs. */
  @Property(tries = 100, seed = SEED)
  void compressedMessagesInflateToThemselves(@ForAll Random random) throws ProtocolViolation {
    byte[] shared = new byte[random.nextInt(70_000)];
    random.nextBytes(shared);
    for (int copy = 0; copy < 5; copy++) {
      byte[] own = new byte[random.nextInt(100)];
      random.nextBytes(own);
      byte[] plain =
          ByteBuffer.allocate(own.length + 1 + shared.length)
              .put(own)
              .put((byte) '{')
              .put(shared)
              .array();
      assertThat(PerMessageDeflate.inflate(MessageCompressor.compress(plain), plain.length))
          .isEqualTo(plain);
    }
  }

  @Property(tries = 600, seed = SEED)
  void aRelaysStreamCrossesWholeWithSluicesOwnMessagesBetween(
      @ForAll Random random, @ForAll boolean passEvents) throws ProtocolViolation {
    byte[] stream = NettyCodec.randomStream(random, false);
    FrameWriter out = writer(false);
    var handed = new ArrayList<Seen>();
    var frames = new RelayFrameScanner(sink(out, handed), passEvents);
    var own = new ArrayList<Seen>();
    List<ByteBuf> pieces = NettyCodec.cut(random, stream);
    for (ByteBuf piece : pieces) {
      ByteBuf unread = receive(piece);
      for (boolean more = true; more; ) {
        more = frames.read(unread, random.nextBoolean() ? 1 : Integer.MAX_VALUE);
      }
      if (random.nextInt(4) == 0) {
        var message =
            new WebSocketMessage(
                random.nextBoolean() ? Opcode.TEXT : Opcode.PONG,
                (OWN + own.size()).getBytes(UTF_8));
        own.add(Seen.of(message));
        out.send(message);
      }
    }

    List<Seen> sent = NettyCodec.decode(stream, false);
    List<Seen> arrived = NettyCodec.decode(NettyCodec.written(channel), false);
    assertThat(only(arrived, FramesPropertyTest::isOwn)).isEqualTo(own);
    assertThat(only(arrived, seen -> !isOwn(seen)))
        .isEqualTo(only(sent, seen -> !seen.opcode().isControl()));
    assertThat(only(handed, FramesPropertyTest::needsReading))
        .isEqualTo(only(sent, FramesPropertyTest::needsReading));

    assertThat(input.isReadable()).isFalse();
    input.release();
    input = Unpooled.EMPTY_BUFFER;
    assertThat(pieces).allMatch(piece -> piece.refCnt() == 0);
  }

  @Example
  void theScannerStartsNoMessageOnceItHasReadEnough() throws ProtocolViolation {
    var handed = new ArrayList<Seen>();
    var frames = new RelayFrameScanner(sink(writer(false), handed), false);
    ByteBuf three = Unpooled.buffer();
    for (int i = 0; i < 3; i++) {
      FrameEncoder.append(three, FrameEncoder.FIN, Opcode.TEXT, new byte[100], false);
    }

    assertThat(frames.read(three, 0)).isTrue();
    assertThat(handed).isEmpty();
    assertThat(frames.read(three, 150)).isTrue();
    assertThat(handed).hasSize(2);
    assertThat(frames.read(three, 1)).isFalse();
    assertThat(handed).hasSize(3);
  }

  /** The fast path must never hide one of these. */
  private static boolean needsReading(Seen seen) {
    return seen.latin1().length() <= RelayFrameScanner.MAX_BUFFERED_BYTES
        && !seen.latin1().startsWith("[\"EVENT\"");
  }

  private static boolean isOwn(Seen seen) {
    return seen.latin1().startsWith(OWN);
  }

  private static List<Seen> only(List<Seen> messages, Predicate<Seen> test) {
    return messages.stream().filter(test).toList();
  }

  private static RelayFrameScanner.Sink sink(FrameWriter out, List<Seen> handed) {
    return new RelayFrameScanner.Sink() {
      @Override
      public void forward(ByteBuf bytes, FrameStreamPosition after) {
        out.forward(bytes, after);
      }

      @Override
      public void message(WebSocketMessage message) {
        handed.add(Seen.of(message));
        if (!message.opcode().isControl()) {
          out.send(message);
        }
      }
    };
  }

  private FrameWriter writer(boolean masked) {
    return new FrameWriter(channel.pipeline().firstContext(), masked, false);
  }

  private ByteBuf receive(ByteBuf piece) {
    input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(channel.alloc(), input, piece);
    return input;
  }
}
