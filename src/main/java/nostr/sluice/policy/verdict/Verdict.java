package nostr.sluice.policy.verdict;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.policy.key.EventBodyKey;
import nostr.sluice.policy.rule.Rule;

/** Whether a message, a handshake or an HTTP request goes to the relay, and if not, why. */
public sealed interface Verdict {
  Verdict ALLOWED = new Allowed(List.of());
  Refusal STORE_DOWN = new Unavailable("redis", "rate limiter unavailable");
  Refusal RESTARTING = new Unavailable("drain", "restarting");
  Refusal RELAY_BUSY = new RelayBusy();
  Refusal FORGED = new Invalid("bad event id or signature");

  /** For an event that does not verify. One that Sluice cannot read may be honestly signed. */
  static Refusal unverified(ClientMessage.WithEvent event) {
    return event.flaw().<Refusal>map(flaw -> new Invalid(flaw, false)).orElse(FORGED);
  }

  /** Goes to the relay, and was charged to these rules. */
  record Allowed(List<Rule> rules) implements Verdict {
    /** The verdict once a later step has answered. The rules that were charged stay known. */
    public Verdict then(Verdict later) {
      return later instanceof Allowed next && next.rules.isEmpty() ? this : later;
    }
  }

  /** Does not go to the relay. */
  sealed interface Refusal extends Verdict {
    /** For the client, with the NIP-01 prefix. */
    String reason();

    /** For the operator: the name of the rule that refused, or else of the setting or the check. */
    String rule();

    /** Whether the client alone caused it. Only such refusals count towards a ban. */
    default boolean isClientFault() {
      return false;
    }

    /** The frame that the sender of this message gets. */
    default String replyTo(ClientMessage message) {
      return MessageWriter.refusal(message, reason());
    }
  }

  /** A refusal that time will lift. */
  sealed interface Temporary extends Refusal {
    Duration retryIn();

    default long retrySeconds() {
      return Math.max(1, (retryIn().toMillis() + 999) / 1000);
    }
  }

  /**
   * Over the limit of these rules.
   *
   * @param slowest the one with the longest wait
   * @param subject whose counter of that rule it is
   */
  record Limited(
      List<Rule> rules,
      Rule slowest,
      CounterSubject subject,
      Duration retryIn,
      boolean isClientFault)
      implements Temporary {
    @Override
    public String rule() {
      return slowest.name();
    }

    @Override
    public String reason() {
      String cause =
          subject.value().equals(EventBodyKey.TOO_MANY)
              ? "too many events with so many links or tags (" + slowest.name() + ")"
              : slowest.message();
      // Sized for the words around the cause. A builder that grows makes garbage in a flood.
      var out = new StringBuilder(cause.length() + 36).append("rate-limited: ").append(cause);
      return out.append("; retry in ").append(retrySeconds()).append('s').toString();
    }

    /** Whether all its rules delay, and would let a request that has waited this long wait on. */
    public boolean mayWaitAfter(Duration waited) {
      Duration delay = waited.plus(retryIn);
      return rules.stream().allMatch(rule -> delay.compareTo(rule.maxDelay()) <= 0);
    }
  }

  /** A read has waited in the queue for {@code max_wait}. */
  record RelayBusy() implements Refusal {
    @Override
    public String rule() {
      return "queue";
    }

    @Override
    public String reason() {
      return "rate-limited: the relay is busy; retry in 5s";
    }
  }

  /** One connection too many. */
  record TooManyConnections(String cause, Duration retryIn, boolean isClientFault)
      implements Temporary {
    @Override
    public String rule() {
      return "caps";
    }

    @Override
    public String reason() {
      return "blocked: " + cause + "; retry in " + retrySeconds() + "s";
    }
  }

  /** Under a ban. The operator's reason for it is not for the client. */
  sealed interface Banned extends Refusal {
    BanTarget target();

    @Override
    default String rule() {
      return "ban";
    }
  }

  /** Under a ban that has an end. */
  record BannedForNow(BanTarget target, Duration retryIn, boolean isClientFault)
      implements Banned, Temporary {
    @Override
    public String reason() {
      return "blocked: this " + target.noun() + " is banned; retry in " + retrySeconds() + "s";
    }
  }

  /** Under a ban that lasts until it is lifted. */
  record BannedForever(BanTarget target, boolean isClientFault) implements Banned {
    @Override
    public String reason() {
      return "blocked: this " + target.noun() + " is banned";
    }
  }

  /** Malformed or forged, or outside the caps on an event's size and age. */
  record Invalid(String rule, String flaw, boolean isClientFault) implements Refusal {
    public Invalid(String flaw, boolean isClientFault) {
      this("invalid", flaw, isClientFault);
    }

    public Invalid(String flaw) {
      this(flaw, true);
    }

    public static Invalid byCap(String flaw) {
      return new Invalid("caps", flaw, true);
    }

    @Override
    public String reason() {
      return "invalid: " + flaw;
    }
  }

  /** Refused by an access list, a cap or a plugin. Waiting does not help. */
  record Blocked(String rule, String reason, boolean isClientFault) implements Refusal {
    public static Blocked by(String rule, String cause) {
      return new Blocked(rule, "blocked: " + cause, true);
    }

    /** In the words of NIP-13. */
    public static Blocked forLackOfWork(
        String rule, ClientMessage.WithEvent event, int bits, boolean isClientFault) {
      return new Blocked(
          rule, "pow: difficulty " + event.difficulty() + " is less than " + bits, isClientFault);
    }
  }

  /** A plugin's {@code shadowReject}. The sender is told OK, so a ban must not reveal it. */
  record SilentlyDropped() implements Refusal {
    @Override
    public String rule() {
      return "plugin";
    }

    @Override
    public String reason() {
      return "blocked: dropped in silence";
    }

    @Override
    public String replyTo(ClientMessage event) {
      return MessageWriter.ok(requireNonNull(event.id()), true, "");
    }
  }

  /** Redis or a plugin is down, or Sluice is stopping. */
  record Unavailable(String rule, String cause) implements Refusal {
    @Override
    public String reason() {
      return "error: " + cause + "; retry in 1s";
    }
  }
}
