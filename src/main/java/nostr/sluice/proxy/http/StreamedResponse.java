package nostr.sluice.proxy.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.util.Date;
import java.util.Set;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.inbound.ErrorResponses;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.vertx.Sockets;

/** Streams the relay's response to the client, and pauses the relay while a write is pending. */
final class StreamedResponse implements ResponseBodyHandler {
  private static final Set<Integer> WITHOUT_BODY = Set.of(204, 205, 304);

  private final HttpServerRequest request;
  private final HttpServerResponse response;
  private final ClientConnection connection;
  private final Channel relay;
  private final boolean hasBody;
  private final boolean endsByClose;
  private final boolean closesConnection;
  private Future<Void> lastWrite = Future.succeededFuture();

  @SuppressWarnings("JavaUtilDate")
  StreamedResponse(
      ProxiedRequest proxied, Channel relay, HttpResponseStatus status, MultiMap relayHeaders) {
    this.request = proxied.request();
    this.response = request.response();
    this.connection = proxied.connection();
    this.relay = relay;

    response.setStatusCode(status.code());
    // Vert.x knows a 304 only with its usual phrase, and would give any other a length.
    if (status.code() != 304) {
      response.setStatusMessage(status.reasonPhrase());
    }
    MultiMap headers = response.headers().setAll(ProxyHeaders.endToEnd(relayHeaders));
    if (!headers.contains("Date")) {
      headers.set("Date", DateFormatter.format(new Date()));
    }
    hasBody = !request.method().equals(HttpMethod.HEAD) && !WITHOUT_BODY.contains(status.code());
    endsByClose =
        hasBody && !headers.contains("Content-Length") && request.version() == HttpVersion.HTTP_1_0;
    // After an early answer, the client may or may not send the rest of its body.
    closesConnection = endsByClose || !request.isEnded();
    if (closesConnection) {
      response.headersEndHandler(end -> headers.set("Connection", "close"));
    }
    write(Buffer.buffer(0));
  }

  @Override
  public void write(Buffer part) {
    if (!hasBody || response.ended()) {
      return;
    }
    Future<Void> written = response.write(part);
    lastWrite = written;
    if (!written.isComplete()) {
      relay.config().setAutoRead(false);
      written.onComplete(done -> relay.config().setAutoRead(lastWrite.isComplete()));
    }
    connection.chargeUntil(written, part.length());
  }

  @Override
  public void end(HttpHeaders trailers) {
    if (response.ended()) {
      return;
    }
    if (response.isChunked()) {
      trailers.forEach(trailer -> response.trailers().add(trailer.getKey(), trailer.getValue()));
    }
    Future<Void> sent = response.end();
    if (closesConnection) {
      ErrorResponses.closeAfter(request, sent);
    }
  }

  /** Where a close would tell the client that the body is complete, it gets a reset instead. */
  @Override
  public void abort(Throwable cause) {
    Channel socket = connection.socket();
    lastWrite.onComplete(
        done -> {
          if (endsByClose && socket.isOpen()) {
            socket.config().setOption(ChannelOption.SO_LINGER, 0);
            Sockets.abort(socket);
          } else {
            socket.close();
          }
        });
  }
}
