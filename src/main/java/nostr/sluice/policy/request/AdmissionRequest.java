package nostr.sluice.policy.request;

import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Client;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a client asks for: to connect, to send a message or an HTTP request, or to
 * download some bytes.
 *
 * @param message null for a handshake, an HTTP request or a download
 * @param author the signer that an EVENT claims; null for all else, and where the claim must not
 *     count
 */
public record AdmissionRequest(
    Client client,
    RequestType type,
    @Nullable ClientMessage message,
    long bytes,
    @Nullable String author) {
  public static AdmissionRequest of(Client client, RequestType type, long bytes) {
    return new AdmissionRequest(client, type, null, bytes, null);
  }

  /** A malformed message has no type of its own, whatever verb it seems to have. */
  public static AdmissionRequest of(Client client, ClientMessage message, long bytes) {
    RequestType type =
        message instanceof ClientMessage.Malformed
            ? RequestType.MESSAGE
            : RequestType.of(message.verb());
    String author =
        type == RequestType.EVENT && message instanceof ClientMessage.WithEvent event
            ? event.pubkey()
            : null;
    return new AdmissionRequest(client, type, message, bytes, author);
  }

  /** The event that the client wants to publish. */
  public ClientMessage.@Nullable WithEvent event() {
    return type == RequestType.EVENT && message instanceof ClientMessage.WithEvent event
        ? event
        : null;
  }

  /** The same request, as it counts if the event's signature is invalid. */
  public AdmissionRequest withoutAuthor() {
    return new AdmissionRequest(client, type, message, bytes, null);
  }
}
