package nostr.sluice.proxy.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/**
 * Streams a plain HTTP request to the relay, and pauses the client while a write is pending. A
 * failed write is no error: the relay may have responded and closed, and that response counts.
 *
 * @param bodyRead the body, if the request has ended already
 */
record RequestUpload(ProxiedRequest proxied, Channel relay, Buffer bodyRead) {
  /** Succeeds when the client has sent the whole request. */
  Future<Void> send() {
    HttpServerRequest request = proxied.request();
    // Netty would close the socket at a failed write, with the answer unread.
    relay.config().setAutoClose(false);
    relay.write(head());
    if (request.isEnded()) {
      relay.writeAndFlush(new DefaultLastHttpContent(Unpooled.wrappedBuffer(bodyRead.getBytes())));
      return Future.succeededFuture();
    }
    relay.flush();
    request.handler(this::forward);
    proxied.connection().decoder().resumeBody();
    return request.end().onSuccess(end -> relay.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT));
  }

  /** Whether the client waits for a 100 before it sends its body. */
  static boolean expectsContinue(HttpServerRequest request) {
    return request.version() != HttpVersion.HTTP_1_0
        && ProxyHeaders.hasToken(request.headers(), "Expect", "100-continue");
  }

  private HttpRequest head() {
    HttpRequest head = proxied.relayHead();
    HttpHeaders headers = head.headers().set("Connection", "close");
    if (proxied.request().headers().contains("Transfer-Encoding")) {
      headers.remove("Content-Length").set("Transfer-Encoding", "chunked");
    }
    if (expectsContinue(proxied.request())) {
      headers.set("Expect", "100-continue");
    }
    return head;
  }

  private void forward(Buffer part) {
    Promise<Void> written = Promise.promise();
    relay
        .writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(part.getBytes())))
        .addListener(done -> written.complete());
    if (!written.future().isComplete()) {
      ClientConnection connection = proxied.connection();
      connection.decoder().pauseBody();
      written.future().onComplete(done -> connection.decoder().resumeBody());
      connection.chargeUntil(written.future(), part.length());
    }
  }
}
