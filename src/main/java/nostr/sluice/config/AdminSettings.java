package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.ENDPOINT;
import static nostr.sluice.config.bind.ValueTypes.TEXT;

import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.net.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * The {@code admin} section.
 *
 * @param token null leaves the API unable to change anything
 * @param recentRefusals whether a look-up can show refusals, and the addresses of a key
 */
public record AdminSettings(Endpoint listen, @Nullable String token, boolean recentRefusals) {
  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Endpoint> LISTEN =
      SECTION.withDefault(
          "listen",
          ENDPOINT,
          "127.0.0.1:9464",
          "The address and port of the metrics, the health checks and the status page. Keep it off the internet.");
  private static final Definition<String> TOKEN =
      SECTION.optional(
          "token",
          TEXT.secret("the-token-is-not-set"),
          "The bearer token of the API. Without one, the API changes nothing.");
  private static final Definition<Boolean> RECENT_REFUSALS =
      SECTION.withDefault(
          "recent_refusals",
          BOOLEAN,
          "true",
          "Remember for a day who was refused, and which addresses each key came from, for look-ups.");

  private static final int SAFE_LENGTH = 16;

  public static AdminSettings read(Section admin, Endpoint clients) {
    Endpoint listen = admin.value(LISTEN);
    if (listen.port() == clients.port() && listen.port() != 0 && overlap(listen, clients)) {
      admin.get(LISTEN).problem("is the clients' port too; give each a port of its own");
    }
    return new AdminSettings(listen, token(admin.get(TOKEN)), admin.value(RECENT_REFUSALS));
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
    return a.host().equals(b.host()) || a.isWildcard() || b.isWildcard();
  }

  /** Leaves out the token. */
  @Override
  public String toString() {
    return "AdminSettings[" + listen + "]";
  }
}
