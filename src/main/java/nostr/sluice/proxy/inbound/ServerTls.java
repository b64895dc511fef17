package nostr.sluice.proxy.inbound;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.LongConsumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import nostr.sluice.config.TlsSettings;

/**
 * Makes the TLS handlers of the client port for one certificate. With its own TLS, Vert.x reports a
 * connection only after the handshake, which is too late to count it.
 */
public final class ServerTls {
  /** The event loops share a context, so that a client can resume its session on any of them. */
  private static final Cache<TlsSettings, SSLContext> CONTEXTS =
      Caffeine.newBuilder().weakKeys().build();

  /** What an engine holds on the heap. */
  static final int ENGINE_BYTES = 6 * 1024;

  /** A handshake keeps its keys, and copies of what the client has sent. */
  private static final int HANDSHAKE_BYTES = 8 * 1024;

  private static final int HANDSHAKE_COPIES = 4;

  private final SSLContext context;
  private final Duration handshakeTimeout;

  public ServerTls(Vertx vertx, TlsSettings tls, Duration handshakeTimeout) {
    this.context = CONTEXTS.get(tls, certificate -> contextOf(vertx, certificate));
    this.handshakeTimeout = handshakeTimeout;
  }

  /** The handler reports each change in the memory that it holds to {@code charge}. */
  SslHandler newHandler(LongConsumer charge) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setEnabledProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
    var handler = new MeasuredHandler(engine, charge);
    handler.setHandshakeTimeoutMillis(handshakeTimeout.toMillis());
    return handler;
  }

  private static SSLContext contextOf(Vertx vertx, TlsSettings tls) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(tls.options().getKeyManagerFactory(vertx).getKeyManagers(), null, null);
      return context;
    } catch (Exception e) {
      throw new IllegalArgumentException("cannot use the certificate in " + tls.certFile(), e);
    }
  }

  private static final class MeasuredHandler extends SslHandler {
    private final LongConsumer charge;
    private long handshakeBytes = HANDSHAKE_BYTES;
    private long reported;

    MeasuredHandler(SSLEngine engine, LongConsumer charge) {
      super(engine);
      this.charge = charge;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
      if (handshakeBytes > 0 && bytes instanceof ByteBuf buffer) {
        handshakeBytes += (long) HANDSHAKE_COPIES * buffer.readableBytes();
      }
      super.channelRead(context, bytes);
      if (handshakeBytes > 0 && handshakeFuture().isDone()) {
        handshakeBytes = 0;
      }
      long change = handshakeBytes + internalBuffer().capacity() - reported;
      if (change != 0) {
        reported += change;
        charge.accept(change);
      }
    }
  }
}
