package nostr.sluice.proxy.session;

import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.Route;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Nip42Auth;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Client.Challenge;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** Tracks NIP-42 for one connection. Sluice checks each AUTH itself: a relay's OK is no proof. */
final class Authenticator {
  /**
   * The outcome of an AUTH.
   *
   * @param refusal present if the AUTH is forged, or fails Sluice's own challenge
   * @param isForRelay whether the relay gets the AUTH and answers it, whatever Sluice decided
   */
  record Result(Optional<Verdict.Refusal> refusal, boolean isForRelay) {}

  private final SessionContext context;
  private final @Nullable String ownChallenge;
  private @Nullable String relayChallenge;

  Authenticator(SessionContext context) {
    this.context = context;
    this.ownChallenge = settings().challenger() == Route.Challenger.PROXY ? Hex.random(16) : null;
    updateChallengeState();
  }

  /** Sluice's own challenge, if the route has one. It is the first message of a connection. */
  Optional<String> challengeMessage() {
    return Optional.ofNullable(ownChallenge).map(MessageWriter::challenge);
  }

  void noteRelayChallenge(String challenge) {
    relayChallenge = challenge.isEmpty() ? null : challenge;
    updateChallengeState();
  }

  /** Lets the policy know whether an AUTH could help this client. */
  void updateChallengeState() {
    if (ownChallenge != null || relayChallenge != null) {
      boolean knowsHosts = !settings().publicHosts().isEmpty();
      context.client().setChallenge(knowsHosts ? Challenge.TRUSTED : Challenge.UNTRUSTED);
    }
  }

  /** Adds the key to the client if the AUTH proves it. */
  Result authenticate(ClientMessage.WithEvent auth) {
    Event event = auth.verified().orElse(null);
    if (event == null) {
      return new Result(Optional.of(Verdict.unverified(auth)), ownChallenge == null);
    }
    if (relayChallenge != null && Nip42Auth.answers(event, relayChallenge)) {
      acceptKey(event, relayChallenge);
    } else if (ownChallenge != null) {
      return new Result(acceptKey(event, ownChallenge), false);
    }
    return new Result(Optional.empty(), true);
  }

  /** Returns the refusal, if any. The client is not at fault: the config may name a wrong host. */
  private Optional<Verdict.Refusal> acceptKey(Event auth, String challenge) {
    Set<String> configured = settings().publicHosts();
    Set<String> hosts = configured.isEmpty() ? context.requestHosts() : configured;
    Optional<String> flaw = Nip42Auth.flaw(auth, challenge, hosts, Instant.now());
    if (flaw.isPresent()) {
      return Optional.of(new Verdict.Invalid(flaw.get(), false));
    }
    if (!context.client().authenticate(auth.pubkey(), !configured.isEmpty())) {
      String reason = "restricted: a connection may authenticate " + Client.MAX_KEYS + " keys";
      return Optional.of(new Verdict.Blocked("auth", reason, false));
    }
    return Optional.empty();
  }

  private Route.Auth settings() {
    return context.route().settings().auth();
  }
}
