package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.TEXT;
import static nostr.sluice.config.bind.ValueTypes.choice;
import static nostr.sluice.config.bind.ValueTypes.text;
import static nostr.sluice.config.bind.ValueTypes.url;

import java.time.Duration;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.connection.RedisTarget.Mode;
import nostr.sluice.store.redis.connection.RedisUrl;

/** The {@code redis} section. */
public record RedisSettings(RedisTarget target, OnFailure onFailure) {
  public static final SectionDefinition SECTION = new SectionDefinition();

  // A flag may give either of these two, so the schema does not require them.
  private static final Definition<RedisUrl> URL =
      SECTION.optional(
          "url",
          url(RedisUrl::parse, "redis", "rediss", "valkey", "valkeys")
              .list()
              .secret("rediss://not-set.invalid"),
          "The server; a list for Sentinel and Cluster. Required.");
  private static final Definition<OnFailure> ON_FAILURE =
      SECTION.optional(
          "on_failure",
          choice(OnFailure.class),
          "While Redis is down, a rule admits (open), refuses (closed) or counts in memory (local). Required.");

  private static final Definition<Mode> MODE =
      SECTION.withDefault(
          "mode",
          choice(Mode.class),
          "standalone",
          "How the masters are found. Shards behind one address are standalone.");
  private static final Definition<String> MASTER =
      SECTION.optional("master", TEXT, "The name that the sentinels know the master by.");
  private static final Definition<String> USERNAME =
      SECTION.optional(
          "username", TEXT.secret("not-set"), "The user. It may also stand in the URL.");
  private static final Definition<String> PASSWORD =
      SECTION.optional(
          "password", TEXT.secret("not-set"), "The password. It may also stand in the URL.");
  private static final Definition<String> CA_FILE =
      SECTION.optional(
          "ca_file", TEXT, "A PEM file to trust for rediss://. Default: the JVM's CAs.");
  private static final Definition<Duration> TIMEOUT =
      SECTION.withDefault("timeout", DURATION, "100ms", "How long Redis may be silent.");
  private static final Definition<String> KEY_PREFIX =
      SECTION.withDefault(
          "key_prefix", text(RedisSettings::keyPrefix), "sluice", "The start of every key.");

  public static RedisSettings read(Section redis) {
    Setting url = redis.get(URL);
    Setting master = redis.get(MASTER);
    Setting caFile = redis.get(CA_FILE);
    url.require("try redis://127.0.0.1:6379");
    redis
        .get(ON_FAILURE)
        .require(
            "say what happens while Redis is down: open admits, closed refuses, local counts in memory"
                + " (the flag is --on-redis-failure)");
    var target =
        new RedisTarget(
            redis.value(MODE),
            redis.values(URL),
            master.text().orElse(null),
            redis.find(USERNAME).orElse(null),
            redis.get(PASSWORD).secret().orElse(null),
            caFile.asFile().orElse(null),
            redis.value(KEY_PREFIX),
            redis.value(TIMEOUT));
    var settings = new RedisSettings(target, redis.find(ON_FAILURE).orElse(OnFailure.LOCAL));
    if (target.mode() == Mode.SENTINEL) {
      master.require("name the master that the sentinels watch");
    } else {
      master.forbid("has no effect without mode: sentinel");
    }
    if (target.mode() == Mode.STANDALONE && target.urls().size() > 1) {
      url.problem("names several servers; set mode to sentinel or cluster");
    }
    if (target.urls().stream().anyMatch(each -> !each.tls())) {
      caFile.forbid("has no effect without TLS; start the url with rediss://");
    }
    return settings;
  }

  private static String keyPrefix(String text) {
    if (!text.matches("[^\\s{}:][^\\s{}]*")) {
      throw new IllegalArgumentException("must be a word without spaces or braces; try sluice");
    }
    return text.replaceFirst(":+$", "");
  }
}
