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
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** NIP-42 for one connection. Sluice checks every AUTH itself: a relay's OK proves nothing. */
final class Authenticator {
  /**
   * What became of an AUTH.
   *
   * @param refusal of one that is forged, or that fails Sluice's own challenge
   * @param isForRelay whether the relay gets it and answers it, whatever Sluice makes of it
   */
  record Result(Optional<Verdict.Refusal> refusal, boolean isForRelay) {}

  private final SessionContext context;
  private final @Nullable String ownChallenge;
  private @Nullable String relayChallenge;

  Authenticator(SessionContext context) {
    this.context = context;
    this.ownChallenge =
        context.route().settings().auth().challenger() == Route.Challenger.PROXY
            ? Hex.random(16)
            : null;
    updateChallengeState();
  }

  /** The message that a new connection starts with, if any. */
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
      context
          .client()
          .setChallenge(
              context.route().settings().auth().publicHosts().isEmpty()
                  ? Client.Challenge.UNTRUSTED
                  : Client.Challenge.TRUSTED);
    }
  }

  /** Takes the key if the AUTH proves it. */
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

  /**
   * Returns why not. The client is not to blame, since the operator may have named the wrong host.
   */
  private Optional<Verdict.Refusal> acceptKey(Event auth, String challenge) {
    Set<String> configured = context.route().settings().auth().publicHosts();
    Optional<String> flaw =
        Nip42Auth.flaw(
            auth,
            challenge,
            configured.isEmpty() ? context.requestHosts() : configured,
            Instant.now());
    if (flaw.isPresent()) {
      return Optional.of(new Verdict.Invalid(flaw.get(), false));
    }
    return context.client().authenticate(auth.pubkey(), !configured.isEmpty())
        ? Optional.empty()
        : Optional.of(
            new Verdict.Blocked(
                "restricted: a connection may authenticate " + Client.MAX_KEYS + " keys", false));
  }
}
