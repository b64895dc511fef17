package nostr.sluice.proxy.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FrameWriterTest {
  private Runnable onRoom = () -> {};
  private final EmbeddedChannel channel =
      new EmbeddedChannel(
          new ChannelInboundHandlerAdapter() {
            @Override
            public void channelWritabilityChanged(ChannelHandlerContext context) {
              if (context.channel().isWritable()) {
                onRoom.run();
              }
            }
          });
  private final FrameWriter out = new FrameWriter(channel.pipeline().firstContext(), false, false);

  @AfterEach
  void release() {
    channel.finishAndReleaseAll();
  }

  @Test
  void theFramesOfOneTurnShareABuffer() {
    out.send(text(4));
    out.send(text(8));
    assertThat(sent()).extracting(ByteBuf::readableBytes).containsExactly(6 + 10);
  }

  @Test
  void aLargeFrameTakesNoMoreMemoryThanItsSize() {
    out.send(text(4));
    out.send(text(530_000));
    assertThat(sent().stream().mapToInt(ByteBuf::capacity).sum()).isBetween(530_000, 530_100);
  }

  @Test
  void aFrameThatIsSentWhenAFlushMakesRoomLeavesToo() {
    onRoom = () -> out.send(text(4));
    out.forward(Unpooled.wrappedBuffer(new byte[60_000]), FrameStreamPosition.BETWEEN_MESSAGES);
    out.send(text(8000));
    assertThat(sent()).extracting(ByteBuf::readableBytes).containsExactly(60_000, 8004, 6);
  }

  private List<ByteBuf> sent() {
    channel.runPendingTasks();
    return channel.outboundMessages().stream().map(ByteBuf.class::cast).toList();
  }

  private static WebSocketMessage text(int length) {
    return WebSocketMessage.text("x".repeat(length));
  }
}
