package nostr.sluice.refusals;

import static java.util.Comparator.comparing;

import java.util.Comparator;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import org.jspecify.annotations.Nullable;

/**
 * An address with a key that came from it.
 *
 * @param ip as {@link Client#ip} writes it
 * @param pubkey null if no key is known
 * @param evidence null if, and only if, {@code pubkey} is null
 */
public record Sender(String ip, @Nullable String pubkey, @Nullable Evidence evidence) {
  public static final Comparator<Sender> BEST_EVIDENCE_FIRST =
      comparing(Sender::evidence, Comparator.nullsLast(Comparator.<Evidence>reverseOrder()));

  /** The author of the request's event, or else the best guess for its connection. */
  static Sender of(AdmissionRequest request) {
    Client client = request.client();
    if (request.message() instanceof ClientMessage.WithEvent event) {
      return new Sender(client.ip(), event.pubkey(), Evidence.of(client, event));
    }
    if (client.isAuthenticated()) {
      return authenticated(client);
    }
    String author = client.firstAuthor();
    return new Sender(client.ip(), author, author == null ? null : Evidence.CLAIMED);
  }

  static Sender authenticated(Client client) {
    return new Sender(client.ip(), client.firstKey(), Evidence.AUTHENTICATED);
  }
}
