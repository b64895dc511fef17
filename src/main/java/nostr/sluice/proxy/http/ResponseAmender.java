package nostr.sluice.proxy.http;

import io.vertx.core.MultiMap;

/** Takes the relay's whole response to a request, and answers the client in its place. */
public interface ResponseAmender {
  /** Changes the request's headers, before they go to the relay. */
  void prepare();

  /** Otherwise the response is forwarded as it is. */
  boolean replaces(int status, MultiMap relayHeaders);

  /** The body is empty if the status was not 200, or if the body was too long or unreadable. */
  void respond(MultiMap relayHeaders, byte[] body);

  /** The relay was reached, but sent no response. */
  void onNoResponse(Throwable cause);

  /** The relay could not be reached, or its response broke off. */
  void onFailure(Throwable cause);
}
