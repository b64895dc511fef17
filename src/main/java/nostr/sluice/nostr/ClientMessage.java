package nostr.sluice.nostr;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A client's message, parsed as far as Sluice needs it. */
public sealed interface ClientMessage {
  Verb verb();

  /** The event or subscription id that an answer must name. */
  @Nullable String id();

  static ClientMessage parse(byte[] utf8) {
    ClientMessage compact = CompactEventParser.read(utf8);
    return compact != null ? compact : new ClientMessageParser(utf8).parse();
  }

  /** An EVENT or an AUTH. Its id and pubkey are only claims until {@link #verified} succeeds. */
  final class WithEvent implements ClientMessage {
    private final Verb verb;
    private final String id;
    private final String pubkey;
    private final int kind;
    private final long createdAt;
    private final byte[] utf8;
    private EventReader.@Nullable Result parsed;
    private @Nullable Boolean validId;
    private @Nullable Boolean validSignature;
    private @Nullable Map<Predicate<Event>, Boolean> tested;

    WithEvent(Verb verb, String id, String pubkey, int kind, long createdAt, byte[] utf8) {
      this.verb = verb;
      this.id = id;
      this.pubkey = pubkey;
      this.kind = kind;
      this.createdAt = CreatedAtReader.clamped(createdAt);
      this.utf8 = utf8;
    }

    @Override
    public Verb verb() {
      return verb;
    }

    @Override
    public String id() {
      return id;
    }

    public String pubkey() {
      return pubkey;
    }

    public int kind() {
      return kind;
    }

    /**
     * In Unix seconds; 0 if the event has no usable timestamp. It is clamped to within 2^53 of
     * zero, so it is safe to add to.
     */
    public long createdAt() {
      return createdAt;
    }

    /** Whether {@link #createdAt} is what the event says. */
    public boolean hasReadableTime() {
      return createdAt != 0 || flaw().isEmpty();
    }

    /** The leading zero bits of the id, which NIP-13 takes as proof of work. */
    public int difficulty() {
      return 256 - new BigInteger(id, 16).bitLength();
    }

    /**
     * The whole event, unless its tags, content or signature cannot be read. An unusable timestamp
     * reads as 0 here, and is a {@link #flaw}.
     */
    public Optional<Event> unverified() {
      return Optional.ofNullable(parsed().event());
    }

    /** Why the event cannot be checked, in words that name the field. It may be honestly signed. */
    public Optional<String> flaw() {
      return Optional.ofNullable(parsed().flaw());
    }

    /** Whether its id is the hash of its other fields, which costs far less than the signature. */
    public boolean hasValidId() {
      if (validId == null) {
        validId = flaw().isEmpty() && unverified().filter(Event::hasValidId).isPresent();
      }
      return validId;
    }

    /** The whole event, if its id and signature are right. The first call is the costly step. */
    public Optional<Event> verified() {
      if (validSignature == null) {
        validSignature =
            hasValidId() && Schnorr.verify(unverified().orElseThrow().sig(), id, pubkey);
      }
      return validSignature ? unverified() : Optional.empty();
    }

    /** Whether {@link #verified} has been called, and has succeeded. */
    public boolean wasVerified() {
      return Boolean.TRUE.equals(validSignature);
    }

    /** Makes {@link #verified} check only the id. Never for an event that a client has sent. */
    public void trustSignature() {
      validSignature = hasValidId();
    }

    /** Runs a costly test on the {@link #unverified} event, only once. False if there is none. */
    public boolean satisfies(Predicate<Event> test) {
      if (tested == null) {
        tested = new HashMap<>(2);
      }
      return tested.computeIfAbsent(test, first -> unverified().filter(test).isPresent());
    }

    private EventReader.Result parsed() {
      if (parsed == null) {
        parsed = EventReader.read(this, utf8);
      }
      return parsed;
    }
  }

  /** A REQ, a COUNT or a NEG-OPEN. Its filters are parsed once, when they are first needed. */
  final class WithFilters implements ClientMessage {
    private final Verb verb;
    private final @Nullable String id;
    private final int filterCount;
    private final byte[] utf8;
    private @Nullable List<FilterSummary> filters;
    private boolean read;

    WithFilters(Verb verb, @Nullable String id, int filterCount, byte[] utf8) {
      this.verb = verb;
      this.id = id;
      this.filterCount = filterCount;
      this.utf8 = utf8;
    }

    @Override
    public Verb verb() {
      return verb;
    }

    @Override
    public @Nullable String id() {
      return id;
    }

    public int filterCount() {
      return filterCount;
    }

    /** Empty if they are malformed, or if relays could read them in different ways. */
    public Optional<List<FilterSummary>> filters() {
      if (!read) {
        filters = FilterReader.read(verb, utf8).orElse(null);
        read = true;
      }
      return Optional.ofNullable(filters);
    }

    /** Roughly the heap that the parsed filters take; 0 until they are parsed. */
    public long parsedBytes() {
      long bytes = 0;
      for (FilterSummary filter : requireNonNullElse(filters, List.<FilterSummary>of())) {
        bytes += filter.heldBytes();
      }
      return bytes;
    }

    /** The message with the function's limit in each filter. Empty leaves a filter unchanged. */
    public byte[] withLimits(Function<FilterSummary, OptionalInt> limits) {
      return FilterSummary.withLimits(utf8, filters().orElse(List.of()), limits);
    }
  }

  /** Any other well-formed message. */
  record Plain(Verb verb, @Nullable String id) implements ClientMessage {}

  /** A message that relays could read in different ways, with as much of it as could be read. */
  record Malformed(Verb verb, @Nullable String id, String flaw) implements ClientMessage {}
}
