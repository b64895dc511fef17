package nostr.sluice.proxy.session;

import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.proxy.wire.WebSocketMessage;

/** A client's message: its bytes, its parsed form, and the request for the policy engine. */
record ParsedMessage(WebSocketMessage frame, ClientMessage message, AdmissionRequest request) {
  static ParsedMessage of(WebSocketMessage frame, Client client) {
    ClientMessage message = ClientMessage.parse(frame.payload());
    return new ParsedMessage(
        frame, message, AdmissionRequest.of(client, message, frame.payload().length));
  }

  /** The same message in other bytes. */
  ParsedMessage sentAs(WebSocketMessage other) {
    return new ParsedMessage(
        other, message, AdmissionRequest.of(request.client(), message, other.payload().length));
  }

  /** Parsed filters count too, since they can take many times the size of their text. */
  long heldBytes() {
    return frame.payload().length
        + (message instanceof ClientMessage.WithFilters query ? query.parsedBytes() : 0);
  }
}
