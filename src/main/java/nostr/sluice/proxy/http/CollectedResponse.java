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
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.vertx.Sockets;

/** Collects the relay's response, within a bound, and hands it to a {@link ResponseAmender}. */
final class CollectedResponse implements ResponseBodyHandler {
  private static final int MAX_BYTES = RelayInfo.MAX_BYTES;
  private static final byte[] UNUSABLE = {};

  /** A buffer that grows by doubling takes up to twice its content. */
  static final long GROWTH_FACTOR = 2;

  private final ClientConnection connection;
  private final Channel relay;
  private final MultiMap headers;
  private final Promise<byte[]> whole = Promise.promise();
  private ByteArrayOutputStream body = new ByteArrayOutputStream();

  CollectedResponse(
      ProxiedRequest proxied,
      ResponseAmender amender,
      Channel relay,
      int status,
      MultiMap headers) {
    this.connection = proxied.connection();
    this.relay = relay;
    this.headers = headers;
    proxied.startTimeout(whole);
    whole
        .future()
        .andThen(any -> release())
        .onComplete(bytes -> amender.respond(headers, bytes), amender::onFailure);
    if (status != 200) {
      whole.tryComplete(UNUSABLE);
    }
  }

  @Override
  public void write(Buffer part) {
    if (body.size() + part.length() > MAX_BYTES) {
      whole.tryComplete(UNUSABLE);
    } else if (!whole.future().isComplete()) {
      body.writeBytes(part.getBytes());
      connection.charge(GROWTH_FACTOR * part.length());
    }
  }

  @Override
  public void end(HttpHeaders trailers) {
    if (!whole.future().isComplete()) {
      whole.complete(decode());
    }
  }

  @Override
  public void abort(Throwable cause) {
    whole.tryFail(cause);
  }

  private void release() {
    Sockets.abort(relay);
    connection.charge(-GROWTH_FACTOR * body.size());
    body = new ByteArrayOutputStream();
  }

  /** A body that inflates to more than the bound is cut off there, and so fails to parse. */
  private byte[] decode() {
    try (InputStream in = decoded(new ByteArrayInputStream(body.toByteArray()))) {
      return in.readNBytes(MAX_BYTES);
    } catch (IOException e) {
      return UNUSABLE;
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
