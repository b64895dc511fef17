package nostr.sluice.policy.ban;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;

/**
 * What a ban is about, and where it applies.
 *
 * @param route null for every route
 */
public record BanScope(BanTarget target, @Nullable String route) {
  private static final Pattern STORED_FORM = Pattern.compile("(\\w+)=([^@]+)(?:@(.+))?");

  public static BanScope everywhere(BanTarget target) {
    return new BanScope(target, null);
  }

  static BanScope everywhere(IpRange range) {
    return everywhere(new BanTarget.Addresses(range));
  }

  /** Reads the stored form, or throws {@link IllegalArgumentException}. */
  static BanScope parse(String word) {
    Matcher parts = STORED_FORM.matcher(word);
    if (!parts.matches()) {
      return everywhere(IpRange.parse(word));
    }
    BanTarget target = BanTarget.parse(parts.group(1), URLDecoder.decode(parts.group(2), UTF_8));
    String route = parts.group(3);
    return new BanScope(target, route == null ? null : URLDecoder.decode(route, UTF_8));
  }

  /** One word. */
  String format() {
    if (isAddressEverywhere()) {
      return target.value();
    }
    String value = URLEncoder.encode(target.value(), UTF_8);
    return target.type()
        + "="
        + value
        + (route == null ? "" : "@" + URLEncoder.encode(route, UTF_8));
  }

  public boolean appliesOn(String otherRoute) {
    return route == null || route.equals(otherRoute);
  }

  /** The only scope that older releases know. */
  boolean isAddressEverywhere() {
    return route == null && target instanceof BanTarget.Addresses;
  }
}
