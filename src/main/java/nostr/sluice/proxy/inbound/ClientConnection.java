package nostr.sluice.proxy.inbound;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import nostr.sluice.net.IpAddress;
import nostr.sluice.proxy.descriptors.ConnectionSlots;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.proxy.wire.OverloadCause;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/**
 * Counts a client's socket and its relay socket against the bounds on memory and file descriptors,
 * from the accept until both are closed. They count for the TCP peer's address until a trusted
 * proxy names the client. A WebSocket session counts its own buffers separately.
 */
public final class ClientConnection implements ConnectionMemoryBudget.Holder {
  private static final AttributeKey<ClientConnection> KEY = AttributeKey.valueOf("sluice.client");

  // The heap that these take while they are idle, from class histograms. An upgrade frees a third.
  private static final int SOCKET_BYTES = 4 * 1024;
  private static final int RELAY_BYTES = 7 * 1024;

  /** The overhead of a buffer that waits to be written. */
  private static final int WRITE_BYTES = 512;

  private final Channel socket;
  private final RequestTimeouts timeouts;
  private final ConnectionMemoryBudget memory;
  private @Nullable OnDemandRequestDecoder decoder;
  private ConnectionSlots.@Nullable Slot slot;
  private String owner;
  private @Nullable IpAddress proxyHeaderSource;
  private @Nullable HttpServerRequest request;
  private @Nullable Channel relay;
  private int openSockets = 1;
  private int pendingWrites;
  private long heldBytes;
  private boolean upgraded;
  private boolean released;

  /** If there is no room for the connection, it is closed before this returns. */
  ClientConnection(
      Channel socket,
      String owner,
      RequestTimeouts timeouts,
      ConnectionMemoryBudget memory,
      ConnectionSlots slots) {
    this.socket = socket;
    this.owner = owner;
    this.timeouts = timeouts;
    this.memory = memory;
    decoder = new OnDemandRequestDecoder(socket.pipeline(), this::charge);
    socket.attr(KEY).set(this);
    socket.pipeline().replace(OnDemandRequestDecoder.NAME, OnDemandRequestDecoder.NAME, decoder);
    memory.register(this);
    slot = slots.acquire(owner, () -> close(OverloadCause.DESCRIPTORS));
    socket.closeFuture().addListener(closed -> clientClosed());
    charge(SOCKET_BYTES);
  }

  public static ClientConnection of(HttpServerRequest request) {
    return requireNonNull(Sockets.of(request.connection()).attr(KEY).get());
  }

  public Channel socket() {
    return socket;
  }

  /** Not after an upgrade. */
  public OnDemandRequestDecoder decoder() {
    return requireNonNull(decoder);
  }

  /** The client's address as its PROXY header named it, whether or not the sender is trusted. */
  public @Nullable IpAddress proxyHeaderSource() {
    return proxyHeaderSource;
  }

  void setProxyHeaderSource(IpAddress source) {
    proxyHeaderSource = source;
  }

  /** Counts this connection against another address from now on. */
  public void assignTo(String address) {
    owner = address;
    requireNonNull(slot).assign(owner, request == null);
  }

  /** False if descriptors are short, and this address has had its share. */
  public boolean admitsRequest() {
    return requireNonNull(slot).admitsRequest();
  }

  public void beginRequest(HttpServerRequest next) {
    request = next;
    timeouts.startIdleTimeout();
    next.response().bodyEndHandler(ended -> endRequest(next));
  }

  private void endRequest(HttpServerRequest last) {
    request = null;
    assignTo(owner);
    timeouts.startHandshakeTimeout();
    last.handler(null);
    decoder().resumeBody();
    if (!ProxyHeaders.hasToken(last.response().headers(), "Connection", "close")) {
      decoder().expectRequest();
    }
  }

  /** Lets go of all that served HTTP. Only the path stays, to find the route after a reload. */
  public void upgraded(HttpServerRequest handshake) {
    upgraded = true;
    request = null;
    decoder = null;
    charge(handshake.uri().length());
  }

  /** Counts the relay socket from now on. Without a session, it is closed with the client's. */
  public void trackRelaySocket(Future<Channel> connecting, boolean tls) {
    int bytes = RELAY_BYTES + (tls ? ServerTls.ENGINE_BYTES : 0);
    openSockets++;
    charge(bytes);
    connecting.onComplete(
        connected -> {
          relay = connected;
          connected.closeFuture().addListener(closed -> socketClosed(bytes));
          if (!socket.isOpen()) {
            Sockets.abort(connected);
          }
        },
        failure -> socketClosed(bytes));
  }

  /** Counts a change in the memory held. This may close this connection or another. */
  public void charge(long bytes) {
    if (!released && bytes != 0) {
      heldBytes += bytes;
      memory.add(bytes);
    }
  }

  /** Counts these bytes until they have been written, to either socket. */
  public void chargeUntil(Future<?> written, int bytes) {
    if (!written.isComplete()) {
      pendingWrites++;
      written.onComplete(
          done -> {
            pendingWrites--;
            charge(-bytes - WRITE_BYTES);
          });
      charge(bytes + WRITE_BYTES);
    }
  }

  @Override
  public String owner() {
    return owner;
  }

  @Override
  public long heldBytes() {
    return heldBytes;
  }

  @Override
  public boolean isWaiting() {
    return request == null && !upgraded && pendingWrites == 0;
  }

  @Override
  public void evict() {
    close(OverloadCause.MEMORY);
  }

  /** Closes both sockets. The client is told why, if the kernel accepts that write at once. */
  private void close(OverloadCause cause) {
    WebSocketPeer session = socket.pipeline().get(WebSocketPeer.class);
    if (session != null) {
      session.closeAndShutdown(WebSocketMessage.close(WebSocketMessage.OVERLOADED, cause.reason()));
    } else if (request != null && !request.response().headWritten()) {
      ErrorResponses.unavailable(request, cause);
      socket.flush();
    }
    release();
    Sockets.abort(socket);
    // Free the buffer now: the close takes effect only after the loop has read its other sockets.
    if (decoder != null) {
      decoder.discard();
    }
    if (relay != null) {
      Sockets.abort(relay);
    }
  }

  private void clientClosed() {
    timeouts.cancel();
    if (relay != null && !upgraded) {
      Sockets.abort(relay);
    }
    socketClosed(0);
  }

  private void socketClosed(int bytes) {
    charge(-bytes);
    if (relay != null && !relay.isOpen()) {
      relay = null;
    }
    if (--openSockets == 0) {
      release();
    }
  }

  private void release() {
    charge(-heldBytes);
    released = true;
    memory.unregister(this);
    if (slot != null) {
      slot.release();
    }
  }
}
