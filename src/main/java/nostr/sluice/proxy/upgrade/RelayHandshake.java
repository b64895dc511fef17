package nostr.sluice.proxy.upgrade;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.proxy.upstream.RelayTimeout;

/** Asks the relay for the upgrade, on a new connection. */
public record RelayHandshake(Vertx vertx, RelayConnector connector) {
  public static final int MAX_HEADERS = 32 * 1024;
  private static final int MAX_REFUSAL = 256 * 1024;

  /** After a 101 the socket carries frames, and whoever wants the first must listen at once. */
  record Response(int status, MultiMap headers, Buffer body, NetSocket socket) {}

  Future<Response> dial(ProxiedRequest exchange) {
    Promise<Response> answer = Promise.promise();
    RelayTimeout.set(vertx, exchange.timeout(), answer);
    connector
        .connect(exchange)
        .onSuccess(socket -> new Upgrade(socket, answer).ask(exchange))
        .onFailure(answer::tryFail);
    return answer.future();
  }

  /** Counts what it reads as the client's memory, since the body of a refusal is read whole. */
  private static final class MeasuredDecoder extends HttpResponseDecoder {
    private final ClientConnection connection;
    private long charged;

    MeasuredDecoder(ClientConnection connection) {
      super(4096, MAX_HEADERS, 8192);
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

  /** Speaks HTTP on the socket for one request, and then steps aside. */
  private static final class Upgrade extends SimpleChannelInboundHandler<FullHttpResponse> {
    private final NetSocket socket;
    private final Promise<Response> answer;
    private final String key = WebSocketKey.random();

    Upgrade(NetSocket socket, Promise<Response> answer) {
      this.socket = socket;
      this.answer = answer;
    }

    void ask(ProxiedRequest exchange) {
      answer.future().onFailure(cause -> socket.close());
      socket.closeHandler(closed -> answer.tryFail(new IOException("it closed the connection")));
      var request =
          new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, exchange.uri());
      exchange.headers().forEach((name, value) -> request.headers().add(name, value));
      request
          .headers()
          .set("Upgrade", "websocket")
          .set("Connection", "Upgrade")
          .set("Sec-WebSocket-Key", key);

      ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
      vertx
          .pipeline()
          .addBefore(vertx.name(), null, new HttpRequestEncoder())
          .addBefore(vertx.name(), null, new MeasuredDecoder(exchange.connection()))
          .addBefore(vertx.name(), null, new HttpObjectAggregator(MAX_REFUSAL))
          .addBefore(vertx.name(), null, this);
      vertx.writeAndFlush(request);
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
        answer.tryComplete(
            new Response(
                status, headers, Buffer.buffer(ByteBufUtil.getBytes(response.content())), socket));
        // Last, since it then hands on the bytes that came behind the response.
        pipeline.remove(HttpResponseDecoder.class);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      answer.tryFail(cause);
    }
  }
}
