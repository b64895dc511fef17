package nostr.sluice.proxy.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Writes to one WebSocket peer. Sluice's own messages wait for a gap between the forwarded frames.
 * All that is written in one iteration of the event loop goes out in one flush.
 */
public final class FrameWriter {
  private static final int MAX_BACKLOG = 64 * 1024;

  /** What a queued frame costs beyond its payload. */
  private static final int FRAME_OVERHEAD = 128;

  /** Must stay above 125, the largest control frame, since those may not be compressed. */
  private static final int MIN_COMPRESSED_BYTES = 128;

  /** Sluice's own frames share a buffer until the flush, or until it would pass this size. */
  private static final int MAX_BATCH_BYTES = 16 * 1024;

  private final ChannelHandlerContext socket;
  private final boolean masked;
  private final boolean deflate;
  private final Queue<WebSocketMessage> queued = new ArrayDeque<>(0);
  private final Runnable flush = this::flush;
  private FrameStreamPosition position = FrameStreamPosition.BETWEEN_MESSAGES;
  private @Nullable ByteBuf batch;
  private boolean flushDue;
  private boolean closing;
  private boolean closed;
  private long backlog;
  private Runnable afterClose = () -> {};

  FrameWriter(ChannelHandlerContext socket, boolean masked, boolean deflate) {
    this.socket = socket;
    this.masked = masked;
    this.deflate = deflate;
  }

  /** Nothing follows a close frame. */
  public void send(WebSocketMessage message) {
    if (closing) {
      return;
    }
    closing = message.opcode() == Opcode.CLOSE;
    if (isFull() || position != FrameStreamPosition.BETWEEN_MESSAGES) {
      backlog += FRAME_OVERHEAD + message.payload().length;
    }
    if (queued.isEmpty() && position.allows(message.opcode())) {
      write(message);
    } else {
      queued.add(message);
    }
  }

  public void forward(ByteBuf bytes, FrameStreamPosition after) {
    if (closed) {
      bytes.release();
    } else {
      position = after;
      writeBatch();
      socket.write(bytes, socket.voidPromise());
      scheduleFlush();
      sendQueued();
    }
  }

  /** Whether the peer reads more slowly than it is sent to. */
  public boolean isFull() {
    return socket.channel().isActive() && !socket.channel().isWritable();
  }

  /** Whether a frame has been forwarded in part, so that not even a ping can be sent. */
  boolean isInFrame() {
    return position == FrameStreamPosition.IN_FRAME;
  }

  /** Whether so much was sent while it was full that the source must be paused. */
  public boolean isBacklogged() {
    if (!isFull() && queued.isEmpty()) {
      backlog = 0;
    }
    return backlog > MAX_BACKLOG && socket.channel().isActive();
  }

  /** The bytes that the kernel has not taken yet. */
  long heldBytes() {
    Channel channel = socket.channel();
    if (!channel.isActive()) {
      return 0;
    }
    long unsent =
        channel.isWritable()
            ? channel.config().getWriteBufferHighWaterMark() - channel.bytesBeforeUnwritable()
            : channel.config().getWriteBufferLowWaterMark() + channel.bytesBeforeWritable();
    return Math.max(0, unsent) + (queued.isEmpty() ? 0 : backlog);
  }

  /** Sends what the kernel takes at once, and nothing more. */
  void abandon() {
    closing = true;
    closed = true;
    queued.clear();
    flush();
  }

  /** Runs once the close frame has left. */
  void afterClose(Runnable action) {
    afterClose = action;
    if (closed) {
      writeBatch();
      socket.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> action.run());
    }
  }

  private void sendQueued() {
    while (!queued.isEmpty() && position.allows(queued.element().opcode())) {
      write(queued.remove());
    }
  }

  private void write(WebSocketMessage message) {
    closed = message.opcode() == Opcode.CLOSE;
    addToBatch(message);
    if (closed) {
      afterClose(afterClose);
    }
  }

  private void addToBatch(WebSocketMessage message) {
    boolean compress = deflate && message.payload().length >= MIN_COMPRESSED_BYTES;
    byte[] payload = compress ? MessageCompressor.compress(message.payload()) : message.payload();
    int size = FrameEncoder.MAX_HEADER + payload.length;
    if (batch == null || batch.readableBytes() + size > MAX_BATCH_BYTES) {
      writeBatch();
      batch = socket.alloc().ioBuffer(size);
    }
    int flags = compress ? FrameEncoder.FIN | FrameEncoder.COMPRESSED : FrameEncoder.FIN;
    FrameEncoder.append(batch, flags, message.opcode(), payload, masked);
    if (size > MAX_BATCH_BYTES) {
      writeBatch();
    }
    scheduleFlush();
  }

  private void writeBatch() {
    ByteBuf frames = batch;
    if (frames != null) {
      batch = null;
      socket.write(frames, socket.voidPromise());
    }
  }

  private void scheduleFlush() {
    if (!flushDue) {
      flushDue = true;
      socket.executor().execute(flush);
    }
    if (isFull()) {
      // The kernel usually takes it all, and then nobody needs to be paused.
      socket.flush();
    }
  }

  private void flush() {
    flushDue = false;
    writeBatch();
    socket.flush();
  }
}
