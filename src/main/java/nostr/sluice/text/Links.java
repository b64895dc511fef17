package nostr.sluice.text;

import static nostr.sluice.text.UrlScanner.indexOrEnd;

import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * The web links in a text, each in one spelling: its host, path and query. What does not change the
 * page is dropped: the scheme, a user name, {@code www}, tracking parameters and the fragment.
 */
public final class Links {
  private static final List<String> TRACKING = List.of("utm_", "fbclid=", "gclid=");
  private static final String PUNCTUATION = ".,;:!?*'/";

  private Links() {}

  /** The first {@code max} that differ. */
  public static List<String> in(String text, int max) {
    var links = new LinkedHashSet<String>();
    for (var urls = new UrlScanner(text); links.size() < max && urls.next(); ) {
      String link = urls.isWebLink() ? canonical(urls.withoutScheme()) : "";
      if (!link.isEmpty()) {
        links.add(link);
      }
    }
    return List.copyOf(links);
  }

  private static String canonical(String url) {
    int fragment = indexOrEnd(url, '#', 0);
    // A single-page app has its path in the fragment.
    boolean isPath = url.startsWith("#/", fragment) || url.startsWith("#!", fragment);
    String page = withoutPunctuation(decoded(isPath ? url : url.substring(0, fragment)));
    int query = indexOrEnd(page, '?', 0);
    int path = Math.min(query, indexOrEnd(page, '/', 0));
    return host(page.substring(0, path))
        + withoutPunctuation(page.substring(path, query))
        + (query < page.length() ? withoutTracking(page.substring(query + 1)) : "");
  }

  private static String host(String authority) {
    String host = authority.substring(authority.lastIndexOf('@') + 1).toLowerCase(Locale.ROOT);
    if (host.endsWith(":80") || host.endsWith(":443")) {
      host = host.substring(0, host.lastIndexOf(':'));
    }
    return withoutPunctuation(host.startsWith("www.") ? host.substring(4) : host);
  }

  private static String withoutTracking(String query) {
    var kept = new StringJoiner("&", "?", "").setEmptyValue("");
    for (String parameter : query.split("&", -1)) {
      if (!parameter.isEmpty() && TRACKING.stream().noneMatch(parameter::startsWith)) {
        kept.add(parameter);
      }
    }
    return kept.toString();
  }

  /** Decodes the percent escapes of letters, digits and the four marks that need none. */
  private static String decoded(String url) {
    if (url.indexOf('%') < 0) {
      return url;
    }
    var plain = new StringBuilder(url.length());
    for (int at = 0; at < url.length(); ) {
      char c = escapeAt(url, at);
      boolean needless = c < 0x80 && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0);
      plain.append(needless ? c : url.charAt(at));
      at += needless ? 3 : 1;
    }
    return plain.toString();
  }

  /** 0 if there is none. */
  private static char escapeAt(String url, int at) {
    boolean escape =
        url.charAt(at) == '%'
            && at + 2 < url.length()
            && HexFormat.isHexDigit(url.charAt(at + 1))
            && HexFormat.isHexDigit(url.charAt(at + 2));
    return escape ? (char) HexFormat.fromHexDigits(url, at + 1, at + 3) : 0;
  }

  private static String withoutPunctuation(String text) {
    int end = text.length();
    while (end > 0 && PUNCTUATION.indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    return text.substring(0, end);
  }
}
