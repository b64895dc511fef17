package nostr.sluice.proxy.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import java.util.Optional;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.upgrade.RelayHandshake;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/**
 * Forwards one plain HTTP request and its response, on a relay connection of their own. The request
 * has lost its upgrade headers, so it cannot become a tunnel.
 */
public final class HttpTransfer extends SimpleChannelInboundHandler<HttpObject> {
  private static final int READ_BYTES = 32 * 1024;

  /** When the relay closes, Netty reads all that the kernel holds, even from a paused socket. */
  private static final int SOCKET_BUFFER_BYTES = 128 * 1024;

  /**
   * Without this the kernel buffers megabytes for a peer that does not read, which count against a
   * container's memory. The option is looked up by name, since only Linux has it.
   */
  private static final ChannelOption<Long> MAX_UNSENT =
      ChannelOption.valueOf("io.netty.channel.epoll.EpollChannelOption#TCP_NOTSENT_LOWAT");

  /** Some servers never send a 100, and some clients would wait for it for ever. */
  private static final long CONTINUE_MILLIS = 1_000;

  private final ProxiedRequest proxied;

  private final Channel relay;
  private final Optional<ResponseAmender> amender;
  private final Promise<Void> headReceived = Promise.promise();
  private @Nullable ResponseBodyHandler body;
  private boolean awaitsContinue;
  private boolean ended;

  private HttpTransfer(ProxiedRequest proxied, Channel relay, Optional<ResponseAmender> amender) {
    this.proxied = proxied;
    this.relay = relay;
    this.amender = amender;
  }

  public static void forward(ProxiedRequest proxied, RelayConnector connector) {
    forward(proxied, connector, Buffer.buffer(0), RelayInfoRequest.of(proxied));
  }

  /** For a request whose whole body has been read already. */
  public static void forward(
      ProxiedRequest proxied,
      RelayConnector connector,
      Buffer bodyRead,
      Optional<ResponseAmender> amender) {
    connector
        .connect(proxied)
        .onComplete(
            socket ->
                new HttpTransfer(proxied, Sockets.of(socket), amender).start(socket, bodyRead),
            cause -> amender.ifPresentOrElse(it -> it.onFailure(cause), () -> proxied.fail(cause)));
  }

  private void start(NetSocket socket, Buffer bodyRead) {
    headReceived.future().onFailure(this::onNoResponse);
    try {
      relay.config().setOption(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_BYTES);
      relay.config().setOption(MAX_UNSENT, (long) SOCKET_BUFFER_BYTES);
      proxied.connection().socket().config().setOption(MAX_UNSENT, (long) SOCKET_BUFFER_BYTES);
      relay.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(READ_BYTES));
      Sockets.addHandlers(socket, new HttpRequestEncoder(), decoder(), this);
      amender.ifPresent(ResponseAmender::prepare);
      send(new RequestUpload(proxied, relay, bodyRead));
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  private void send(RequestUpload upload) {
    awaitsContinue = RequestUpload.expectsContinue(proxied.request());
    if (awaitsContinue) {
      var timer = relay.eventLoop().schedule(this::sendContinue, CONTINUE_MILLIS, MILLISECONDS);
      headReceived.future().onComplete(any -> timer.cancel(false));
    }
    // An upload may take long, so the timeout starts when the relay has the whole request.
    upload.send().onSuccess(sent -> proxied.startTimeout(headReceived));
  }

  private HttpResponseDecoder decoder() {
    boolean head = proxied.request().method().equals(HttpMethod.HEAD);
    return new HttpResponseDecoder(4096, RelayHandshake.MAX_HEADER_BYTES, READ_BYTES) {
      @Override
      protected boolean isContentAlwaysEmpty(HttpMessage response) {
        return head || super.isContentAlwaysEmpty(response);
      }
    };
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message)
      throws IOException {
    if (ended || !proxied.connection().socket().isOpen()) {
      return;
    }
    if (message.decoderResult().isFailure()) {
      throw new IOException("its answer is not HTTP");
    }
    if (message instanceof HttpResponse head) {
      onHead(head);
    }
    if (body != null && message instanceof HttpContent part && part.content().isReadable()) {
      body.write(Buffer.buffer(ByteBufUtil.getBytes(part.content())));
    }
    if (body != null && message instanceof LastHttpContent last) {
      end();
      body.end(last.trailingHeaders());
    }
  }

  private void onHead(HttpResponse head) throws IOException {
    int status = head.status().code();
    if (status == 101) {
      throw new IOException("it upgraded a plain request");
    } else if (status == 100) {
      sendContinue();
    } else if (status >= 200) {
      var headers = ProxyHeaders.of(head);
      body =
          amender.isPresent() && amender.get().replaces(status, headers)
              ? new CollectedResponse(proxied, amender.get(), relay, status, headers)
              : new StreamedResponse(proxied, relay, head.status(), headers);
      headReceived.tryComplete();
    }
  }

  private void sendContinue() {
    if (awaitsContinue && !proxied.request().response().headWritten()) {
      awaitsContinue = false;
      proxied.request().response().writeContinue();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (!ended) {
      fail(new IOException("it closed the connection"));
    }
    context.fireChannelInactive();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(cause);
  }

  private void fail(Throwable cause) {
    if (body == null) {
      headReceived.tryFail(cause);
    } else if (!ended) {
      end();
      body.abort(cause);
    }
  }

  private void onNoResponse(Throwable cause) {
    end();
    amender.ifPresentOrElse(it -> it.onNoResponse(cause), () -> proxied.fail(cause));
  }

  private void end() {
    ended = true;
    Sockets.abort(relay);
  }
}
