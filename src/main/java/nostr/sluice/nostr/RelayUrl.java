package nostr.sluice.nostr;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Extracts the host from a relay's address, in any of the forms that people write. */
public final class RelayUrl {
  private static final Pattern URL =
      Pattern.compile(
          "(?:(?:wss?|https?)://)?(\\[[0-9a-f:.]+]|[\\p{L}\\p{N}_.-]+?)\\.?(?::\\d{1,5}|:$)?(?:[/?#].*)?");

  private RelayUrl() {}

  /** The host of a URL or of a bare {@code host:port}, in lower case and without a final dot. */
  public static Optional<String> host(String url) {
    Matcher matcher = URL.matcher(url.strip().toLowerCase(Locale.ROOT));
    return matcher.matches() ? Optional.of(matcher.group(1)) : Optional.empty();
  }
}
