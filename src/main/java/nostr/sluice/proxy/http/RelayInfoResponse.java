package nostr.sluice.proxy.http;

import static java.util.Objects.requireNonNullElse;

import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaders;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.vertx.Sockets;

/** Collects the relay's NIP-11 document, within a bound, and then responds to the client. */
final class RelayInfoResponse implements ResponseBodyHandler {

  /** A buffer that grows by doubling takes up to twice its content. */
  private static final long GROWTH_FACTOR = 2;

  private final ClientConnection connection;
  private final Channel relay;
  private final MultiMap headers;
  private final Promise<Optional<RelayInfo>> document = Promise.promise();
  private ByteArrayOutputStream body = new ByteArrayOutputStream();

  RelayInfoResponse(RelayInfoRequest request, Channel relay, int status, MultiMap headers) {
    this.connection = request.proxied().connection();
    this.relay = relay;
    this.headers = headers;
    request.proxied().startTimeout(document);
    document
        .future()
        .andThen(any -> release())
        .onComplete(
            read ->
                read.ifPresentOrElse(
                    own -> request.respond(headers, own), request::respondWithDefault),
            request.proxied()::fail);
    if (status != 200) {
      document.tryComplete(Optional.empty());
    }
  }

  @Override
  public void write(Buffer part) {
    if (body.size() + part.length() > RelayInfo.MAX_BYTES) {
      document.tryComplete(Optional.empty());
    } else if (!document.future().isComplete()) {
      body.writeBytes(part.getBytes());
      connection.charge(GROWTH_FACTOR * part.length());
    }
  }

  @Override
  public void end(HttpHeaders trailers) {
    if (!document.future().isComplete()) {
      document.complete(parse());
    }
  }

  @Override
  public void abort(Throwable cause) {
    document.tryFail(cause);
  }

  private void release() {
    Sockets.abort(relay);
    connection.charge(-GROWTH_FACTOR * body.size());
    body = new ByteArrayOutputStream();
  }

  /** A body that inflates to more than the bound is cut off there, and so fails to parse. */
  private Optional<RelayInfo> parse() {
    try (InputStream in = decoded(new ByteArrayInputStream(body.toByteArray()))) {
      return RelayInfo.read(in);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private InputStream decoded(InputStream in) throws IOException {
    String encoding = requireNonNullElse(headers.get("Content-Encoding"), "");
    return switch (encoding.toLowerCase(Locale.ROOT)) {
      case "gzip", "x-gzip" -> new GZIPInputStream(in);
      case "deflate" -> new InflaterInputStream(in);
      default -> in;
    };
  }
}
