package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks the signed event in a NIP-98 Authorization header. */
public final class Nip98Auth {
  public static final int KIND = 27235;

  /** How far {@code created_at} may be from now, in either direction. */
  public static final Duration MAX_SKEW = ofSeconds(60);

  private static final Pattern HEADER = Pattern.compile("(?i)Nostr +(\\S+)");

  /**
   * The request that an event must be made for.
   *
   * @param isOwnUrl whether a {@code u} tag names the request's URL
   */
  public record Request(String method, Predicate<String> isOwnUrl, String bodyHash) {
    public static Request of(String method, Predicate<String> isOwnUrl, byte[] body) {
      return new Request(method, isOwnUrl, Sha256.hex(body));
    }
  }

  private Nip98Auth() {}

  /**
   * The header's event, or an {@link IllegalArgumentException} that tells the client what is wrong.
   * The caller must still rule out a replay.
   */
  public static Event verify(@Nullable String header, Request request, Instant now) {
    ClientMessage.WithEvent message = parse(header);
    Event event =
        message
            .unverified()
            .filter(read -> read.kind() == KIND)
            .orElseThrow(
                () -> new IllegalArgumentException("the header needs an event of kind " + KIND));
    long age = now.getEpochSecond() - message.createdAt();
    require(Math.abs(age) <= MAX_SKEW.toSeconds(), "created_at is more than 60 seconds from now");
    require(
        event.tag("u").filter(request.isOwnUrl).isPresent(), "the u tag does not name this URL");
    require(
        event.tag("method").filter(request.method::equalsIgnoreCase).isPresent(),
        "the method tag must be " + request.method);

    require(
        event.tag("payload").filter(request.bodyHash::equalsIgnoreCase).isPresent(),
        "the payload tag must be the SHA-256 of the body");
    return message
        .verified()
        .orElseThrow(() -> new IllegalArgumentException("bad event id or signature"));
  }

  private static ClientMessage.WithEvent parse(@Nullable String header) {
    Matcher scheme = HEADER.matcher(requireNonNullElse(header, ""));
    require(scheme.matches(), "give a NIP-98 Authorization header");
    String json;
    try {
      json = new String(Base64.getDecoder().decode(scheme.group(1)), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("the header is not in base64", e);
    }
    if (ClientMessage.parse(("[\"AUTH\"," + json + "]").getBytes(UTF_8))
        instanceof ClientMessage.WithEvent event) {
      return event;
    }
    throw new IllegalArgumentException("the header holds no event");
  }

  private static void require(boolean condition, String flaw) {
    if (!condition) {
      throw new IllegalArgumentException(flaw);
    }
  }
}
