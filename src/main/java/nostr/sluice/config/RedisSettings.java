package nostr.sluice.config;

import static java.time.Duration.ofMillis;

import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.connection.RedisTarget.Mode;
import nostr.sluice.store.redis.connection.RedisUrl;

/** The {@code redis} section. */
public record RedisSettings(RedisTarget target, OnFailure onFailure) {
  public static RedisSettings read(Section redis) {
    Setting url = redis.get("url");
    Setting master = redis.get("master");
    Setting caFile = redis.get("ca_file");
    Setting onFailure = redis.get("on_failure");
    url.require("try redis://127.0.0.1:6379");
    onFailure.require(
        "say what happens while Redis is down: open admits, closed refuses, local counts in memory"
            + " (the flag is --on-redis-failure)");
    var target =
        new RedisTarget(
            redis.get("mode").asEnum(Mode.class).orElse(Mode.STANDALONE),
            url.each(RedisUrl::parse),
            master.text().orElse(null),
            redis.get("username").text().orElse(null),
            redis.get("password").secret().orElse(null),
            caFile.asFile().orElse(null),
            redis.get("key_prefix").as(RedisSettings::keyPrefix).orElse("sluice"),
            redis.get("timeout").as(Durations::parse).orElse(ofMillis(100)));
    var settings =
        new RedisSettings(target, onFailure.asEnum(OnFailure.class).orElse(OnFailure.LOCAL));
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
