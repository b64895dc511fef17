package nostr.sluice.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.verdict.Verdict;

/**
 * The checks of an event's shape that strfry makes before it asks a plugin, whatever its config
 * says. A plugin written for strfry has never met an event that fails them.
 */
final class StrfryEventChecks {
  private static final Pattern HEX_ID = Pattern.compile("\\p{XDigit}{64}");
  private static final Pattern ADDRESS = Pattern.compile("\\d{1,19}:\\p{XDigit}{64}:");
  private static final Pattern SECONDS = Pattern.compile("\\d{1,20}");
  private static final BigInteger EARLIEST_EXPIRATION = BigInteger.valueOf(100);
  private static final int DELETION = 5;

  private StrfryEventChecks() {}

  /** Empty if the event passes. A refusal does not count towards a ban. */
  static Optional<Verdict.Refusal> check(Event event) {
    return findProblem(event)
        .map(problem -> new Verdict.Blocked("plugin", "invalid: " + problem, false));
  }

  private static Optional<String> findProblem(Event event) {
    if (event.createdAt() < 0) {
      return Optional.of("created_at is negative");
    }
    if (hasLoneSurrogate(event.content())) {
      return Optional.of("the content has half of a character (a lone surrogate)");
    }
    if (hasLoneSurrogate(event.tags())) {
      return Optional.of("a tag has half of a character (a lone surrogate)");
    }
    boolean expires = false;
    for (List<?> tag : event.tags()) {
      if (tag.isEmpty()) {
        return Optional.of("a tag is empty");
      }
      Object name = tag.get(0);
      String value = tag.size() > 1 ? (String) tag.get(1) : "";
      if ((name.equals("e") || name.equals("p")) && !HEX_ID.matcher(value).matches()) {
        return Optional.of("the value of each " + name + " tag must be 64 hex digits");
      }
      if (name.equals("a") && event.kind() == DELETION && !ADDRESS.matcher(value).lookingAt()) {
        return Optional.of("an a tag in a deletion must be kind:pubkey:identifier");
      }
      if (name.equals("expiration") && !expires) {
        expires = true;
        if (!isExpiration(value)) {
          return Optional.of("the expiration tag must be a Unix time in seconds");
        }
      }
    }
    return Optional.empty();
  }

  private static boolean isExpiration(String text) {
    if (!SECONDS.matcher(text).matches()) {
      return false;
    }
    var seconds = new BigInteger(text);
    return seconds.compareTo(EARLIEST_EXPIRATION) >= 0 && seconds.bitLength() <= Long.SIZE;
  }

  private static boolean hasLoneSurrogate(Object json) {
    if (json instanceof String text) {
      return text.codePoints()
          .anyMatch(c -> c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE);
    }
    if (json instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .anyMatch(field -> hasLoneSurrogate(List.of(field.getKey(), field.getValue())));
    }
    return json instanceof List<?> list
        && list.stream().anyMatch(StrfryEventChecks::hasLoneSurrogate);
  }
}
