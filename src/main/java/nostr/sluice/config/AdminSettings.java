package nostr.sluice.config;

import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.net.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * The {@code admin} section.
 *
 * @param token null leaves the API unable to change anything
 * @param recentRefusals whether a look-up can show refusals, and the addresses of a key
 */
public record AdminSettings(Endpoint listen, @Nullable String token, boolean recentRefusals) {
  private static final int SAFE_LENGTH = 16;

  public static AdminSettings read(Section admin, Endpoint clients) {
    Setting setting = admin.get("listen");
    Endpoint listen = setting.as(Endpoint::parse).orElse(new Endpoint("127.0.0.1", 9464));
    if (listen.port() == clients.port() && listen.port() != 0 && overlap(listen, clients)) {
      setting.problem("is the clients' port too; give each a port of its own");
    }
    return new AdminSettings(
        listen, token(admin.get("token")), admin.get("recent_refusals").asBoolean().orElse(true));
  }

  private static @Nullable String token(Setting setting) {
    String token = setting.secret().map(String::strip).orElse(null);
    if (token != null && !token.matches("\\p{Graph}+")) {
      setting.problem(
          "must fit in an HTTP header: ASCII, with no spaces; try `openssl rand -hex 16`");
    } else if (token != null && token.length() < SAFE_LENGTH) {
      setting.warning("is short enough to be guessed; try `openssl rand -hex 16`");
    }
    return token;
  }

  private static boolean overlap(Endpoint a, Endpoint b) {
    return a.host().equals(b.host())
        || Stream.of(a, b).anyMatch(e -> e.host().matches("0\\.0\\.0\\.0|::"));
  }

  /** Leaves out the token. */
  @Override
  public String toString() {
    return "AdminSettings[" + listen + "]";
  }
}
