package nostr.sluice.vertx;

import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.impl.http1.VertxHttpRequestDecoder;

/** The HTTP request decoder of a Vert.x server, as a base class for one that replaces it. */
public abstract class ServerRequestDecoder extends VertxHttpRequestDecoder {
  /** The decoder's name in the pipeline. Vert.x removes it by this name at an upgrade. */
  public static final String NAME = "httpDecoder";

  protected ServerRequestDecoder(int maxLineBytes, int maxHeaderBytes) {
    super(
        new Http1ServerConfig()
            .setMaxInitialLineLength(maxLineBytes)
            .setMaxHeaderSize(maxHeaderBytes));
  }
}
