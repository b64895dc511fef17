package nostr.sluice.proxy.inbound;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.net.IpAddress;

/**
 * Reads the header of the PROXY protocol, version 1 or 2, and then leaves the pipeline. Netty's
 * decoder refuses the port 0, which proxies send when they know only the address, and it keeps up
 * to 64 KiB of extensions for each connection.
 */
final class ProxyProtocolDecoder extends ByteToMessageDecoder {
  private static final int V1_MAX_BYTES = 108;
  private static final Pattern V1 =
      Pattern.compile("PROXY (?:UNKNOWN.*|TCP[46] (\\S+) \\S+ \\d{1,5} \\d{1,5} *)\r\n");

  private static final byte[] V2_SIGNATURE = HexFormat.of().parseHex("0d0a0d0a000d0a515549540a");
  private static final int V2_FIXED_BYTES = 16;
  private static final int V2_LOCAL = 0x20;
  private static final int V2_PROXY = 0x21;
  private static final int UNSPECIFIED = 0x00;
  private static final int TCP4 = 0x11;
  private static final int TCP6 = 0x21;
  private static final int UNIX_STREAM = 0x31;

  private final Consumer<Optional<IpAddress>> onHeader;
  private Optional<IpAddress> source = Optional.empty();
  private boolean parsed;
  private int toSkip;

  /** {@code onHeader} gets the client's address, which a proxy's own health check lacks. */
  ProxyProtocolDecoder(Consumer<Optional<IpAddress>> onHeader) {
    this.onHeader = onHeader;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (!context.channel().isActive()) {
      in.skipBytes(in.readableBytes());
      return;
    }
    if (!parsed) {
      parsed = in.getByte(in.readerIndex()) == V2_SIGNATURE[0] ? parseV2(in) : parseV1(in);
    }
    int skipped = Math.min(toSkip, in.readableBytes());
    in.skipBytes(skipped);
    toSkip -= skipped;
    if (parsed && toSkip == 0) {
      onHeader.accept(source);
      context.pipeline().remove(this);
    }
  }

  private boolean parseV1(ByteBuf in) {
    int end = in.bytesBefore(Math.min(V1_MAX_BYTES, in.readableBytes()), (byte) '\n');
    if (end < 0) {
      require(in.readableBytes() < V1_MAX_BYTES);
      return false;
    }
    toSkip = end + 1;
    Matcher line = V1.matcher(in.toString(in.readerIndex(), toSkip, US_ASCII));
    require(line.matches());
    if (line.group(1) != null) {
      source = IpAddress.parse(line.group(1));
      require(source.isPresent());
    }
    return true;
  }

  private boolean parseV2(ByteBuf in) {
    if (in.readableBytes() < V2_FIXED_BYTES) {
      return false;
    }
    ByteBuf header = in.slice();
    for (byte expected : V2_SIGNATURE) {
      require(header.readByte() == expected);
    }
    int command = header.readUnsignedByte();
    int family = header.readUnsignedByte();
    int length = header.readUnsignedShort();
    require(command == V2_LOCAL || command == V2_PROXY);
    if (command == V2_PROXY && family == UNIX_STREAM) {
      // Without an address the client would count as the proxy, whose headers are trusted.
      source = Optional.of(new IpAddress(0, 0));
    } else if (command == V2_PROXY && family != UNSPECIFIED) {
      int size = family == TCP4 ? 4 : 16;
      require((family == TCP4 || family == TCP6) && length >= 2 * size + 4);
      if (header.readableBytes() < size) {
        return false;
      }
      source = Optional.of(IpAddress.of(ByteBufUtil.getBytes(header.readSlice(size))));
    }
    toSkip = V2_FIXED_BYTES + length;
    return true;
  }

  private static void require(boolean valid) {
    if (!valid) {
      throw new CorruptedFrameException("not a PROXY header");
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
    context.fireExceptionCaught(cause);
  }
}
