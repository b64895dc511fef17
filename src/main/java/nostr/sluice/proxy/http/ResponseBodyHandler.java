package nostr.sluice.proxy.http;

import io.netty.handler.codec.http.HttpHeaders;
import io.vertx.core.buffer.Buffer;

/** Receives the body of the relay's response to a plain HTTP request. */
interface ResponseBodyHandler {
  void write(Buffer part);

  void end(HttpHeaders trailers);

  /** The relay's connection ended before the body did. */
  void abort(Throwable cause);
}
