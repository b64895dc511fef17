package nostr.sluice.proxy.upgrade;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.vertx.Sockets;

/**
 * Asks the relay for a WebSocket upgrade on a new connection, and then leaves the pipeline. The
 * HTTP client of Vert.x does not serve: it hides the socket, which must be counted from the connect
 * on and which the session takes over.
 */
public final class RelayHandshake extends SimpleChannelInboundHandler<FullHttpResponse> {
  public static final int MAX_HEADER_BYTES = 32 * 1024;
  private static final int MAX_REFUSAL_BYTES = 256 * 1024;

  /** After a 101 the socket carries frames. Add their handler at once, or the first is lost. */
  record Response(int status, MultiMap headers, Buffer body, NetSocket socket) {}

  private final NetSocket socket;
  private final Promise<Response> result;
  private final String key = WebSocketKey.random();

  private RelayHandshake(NetSocket socket, Promise<Response> result) {
    this.socket = socket;
    this.result = result;
  }

  static Future<Response> perform(ProxiedRequest proxied, RelayConnector connector) {
    Promise<Response> result = Promise.promise();
    proxied.startTimeout(result);
    connector
        .connect(proxied)
        .onComplete(socket -> new RelayHandshake(socket, result).send(proxied), result::tryFail);
    return result.future();
  }

  private void send(ProxiedRequest proxied) {
    result.future().onFailure(cause -> socket.close());
    socket.closeHandler(closed -> result.tryFail(new IOException("it closed the connection")));
    HttpRequest head = proxied.relayHead();
    head.headers().set("Upgrade", "websocket").set("Connection", "Upgrade");
    head.headers().set("Sec-WebSocket-Key", key);
    var decoder = new MeasuredDecoder(proxied.connection());
    Sockets.addHandlers(
        socket,
        new HttpRequestEncoder(),
        decoder,
        new HttpObjectAggregator(MAX_REFUSAL_BYTES),
        this);
    Channel relay = Sockets.of(socket);
    relay.write(head);
    relay.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpResponse response)
      throws IOException {
    int status = response.status().code();
    if (response.decoderResult().isFailure()) {
      throw new IOException("its answer is not HTTP");
    }
    if (status == 101
        && !WebSocketKey.accept(key).equals(response.headers().get("Sec-WebSocket-Accept"))) {
      throw new IOException("its upgrade is not to a WebSocket");
    }
    if (status == 101 || status >= 200) {
      MultiMap headers = ProxyHeaders.of(response);
      socket.closeHandler(null);
      ChannelPipeline pipeline = context.pipeline().remove(this);
      pipeline.remove(HttpRequestEncoder.class);
      pipeline.remove(HttpObjectAggregator.class);
      result.tryComplete(
          new Response(
              status, headers, Buffer.buffer(ByteBufUtil.getBytes(response.content())), socket));
      // Last, because removing the decoder passes on the bytes that followed the response.
      pipeline.remove(HttpResponseDecoder.class);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    result.tryFail(cause);
  }

  /** Counts what it reads as the client's memory, since the body of a refusal is buffered. */
  private static final class MeasuredDecoder extends HttpResponseDecoder {
    private final ClientConnection connection;
    private long charged;

    MeasuredDecoder(ClientConnection connection) {
      super(4096, MAX_HEADER_BYTES, 8192);
      this.connection = connection;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
      int size = bytes instanceof ByteBuf buffer ? buffer.capacity() : 0;
      super.channelRead(context, bytes);
      if (!context.isRemoved()) {
        charged += size;
        connection.charge(size);
      }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext context) throws Exception {
      super.handlerRemoved0(context);
      connection.charge(-charged);
    }
  }
}
