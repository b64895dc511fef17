package nostr.sluice.proxy.inbound;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.function.LongConsumer;
import nostr.sluice.vertx.ServerRequestDecoder;

/**
 * An HTTP decoder that reads one request at a time, and its body at the relay's pace. The rest
 * stays in the kernel. Vert.x alone would queue a megabyte for each paused request, where nothing
 * can measure it.
 */
public final class OnDemandRequestDecoder extends ServerRequestDecoder {

  private static final int MAX_LINE_BYTES = 8 * 1024;
  private static final int MAX_HEADER_BYTES = 32 * 1024;

  /** A header line of four bytes takes a hundred and fifty once it is parsed. */
  private static final int MAX_HEADERS = 128;

  private static final int BYTES_PER_HEADER = 150;

  /** A head is held as the client sent it, and as the relay gets it. */
  private static final int HEAD_COPIES = 2;

  private final ChannelPipeline pipeline;
  private final LongConsumer charge;
  private boolean headWanted = true;
  private boolean bodyWanted;
  private boolean inBody;
  private int headers;
  private long headBytes;
  private long largestHeadBytes;
  private long reported;

  /** Reports each change in the memory that the requests hold to {@code charge}. */
  OnDemandRequestDecoder(ChannelPipeline pipeline, LongConsumer charge) {
    super(MAX_LINE_BYTES, MAX_HEADER_BYTES);
    this.pipeline = pipeline;
    this.charge = charge;
  }

  public void pauseBody() {
    bodyWanted = false;
  }

  public void resumeBody() {
    if (!bodyWanted) {
      bodyWanted = true;
      decodeWaitingBytes();
    }
  }

  /** Lets the next request follow the body of this one. */
  void expectRequest() {
    headWanted = true;
    decodeWaitingBytes();
  }

  /** Frees the decoder's buffer, and drops all later input. */
  public void discard() {
    if (pipeline.context(this) != null) {
      pipeline.replace(
          this,
          NAME,
          new SimpleChannelInboundHandler<ByteBuf>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, ByteBuf dropped) {}
          });
      pipeline.channel().config().setAutoRead(true);
      report(0);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
    super.channelRead(context, bytes);
    if (!context.isRemoved()) {
      // With nothing buffered the socket is still read, so that a disconnect is noticed.
      context.channel().config().setAutoRead(isWanted() || actualReadableBytes() == 0);
      report(HEAD_COPIES * largestHeadBytes + internalBuffer().capacity());
    }
  }

  /** Netty would request another read, because the last one produced no message. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) throws Exception {
    if (isWanted()) {
      super.channelReadComplete(context);
    } else {
      context.fireChannelReadComplete();
    }
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
      throws Exception {
    if (!isWanted()) {
      return;
    }
    int before = in.readableBytes();
    super.decode(context, in, out);
    if (!inBody) {
      headBytes += before - in.readableBytes();
    }
    largestHeadBytes = Math.max(largestHeadBytes, headBytes);
    for (Object message : out) {
      if (message instanceof HttpMessage) {
        headWanted = false;
        bodyWanted = false;
        inBody = true;
      }
      if (message instanceof LastHttpContent) {
        inBody = false;
        headBytes = 0;
        headers = 0;
      }
    }
  }

  /** This is called for trailers too. */
  @Override
  protected AsciiString splitHeaderName(byte[] line, int start, int length) {
    if (++headers > MAX_HEADERS) {
      throw new TooLongHttpHeaderException("more than " + MAX_HEADERS + " headers");
    }
    headBytes += BYTES_PER_HEADER + (inBody ? line.length : 0);
    return super.splitHeaderName(line, start, length);
  }

  private boolean isWanted() {
    return inBody ? bodyWanted : headWanted;
  }

  /** In a task of its own, since the caller may be inside a read. */
  private void decodeWaitingBytes() {
    if (actualReadableBytes() > 0 || !pipeline.channel().config().isAutoRead()) {
      pipeline.channel().eventLoop().execute(this::decodeNow);
    }
  }

  private void decodeNow() {
    ChannelHandlerContext context = pipeline.context(this);
    if (context != null && context.channel().isActive()) {
      try {
        channelRead(context, Unpooled.EMPTY_BUFFER);
      } catch (Exception e) {
        context.fireExceptionCaught(e);
      }
      context.fireChannelReadComplete();
    }
  }

  private void report(long bytes) {
    long change = bytes - reported;
    reported = bytes;
    charge.accept(change);
  }
}
