package nostr.sluice.nostr;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/** Checks that a signed AUTH event answers a NIP-42 challenge. */
public final class Nip42Auth {
  public static final int KIND = 22242;

  private static final Duration MAX_AGE = Duration.ofMinutes(10);

  private Nip42Auth() {}

  /** Why this verified event does not answer the challenge of a relay on one of these hosts. */
  public static Optional<String> flaw(
      Event auth, String challenge, Set<String> hosts, Instant now) {
    if (auth.kind() != KIND) {
      return Optional.of("an AUTH event has kind " + KIND);
    }
    long age = now.getEpochSecond() - CreatedAtReader.clamped(auth.createdAt());
    if (Math.abs(age) > MAX_AGE.toSeconds()) {
      return Optional.of("the AUTH event's created_at is more than 10 minutes from now");
    }
    if (!answers(auth, challenge)) {
      return Optional.of("the challenge tag does not match this connection's challenge");
    }
    if (auth.tag("relay").flatMap(RelayUrl::host).filter(hosts::contains).isEmpty()) {
      return Optional.of("the relay tag does not name this relay");
    }
    return Optional.empty();
  }

  public static boolean answers(Event auth, String challenge) {
    return auth.tag("challenge").filter(challenge::equals).isPresent();
  }
}
