package nostr.sluice.config;

import static java.time.Duration.ofMillis;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.net.ServerUrl;
import org.jspecify.annotations.Nullable;

/** The {@code redis} section. */
public record RedisSettings(
    Mode mode,
    List<String> urls,
    @Nullable String master,
    @Nullable String username,
    @Nullable String password,
    @Nullable Path caFile,
    String keyPrefix,
    Duration timeout,
    OnFailure onFailure) {

  /** How the servers behind the URLs work together. */
  public enum Mode {
    STANDALONE,
    SENTINEL,
    CLUSTER
  }

  public static RedisSettings read(Section redis) {
    Setting url = redis.get("url");
    Setting master = redis.get("master");
    Setting caFile = redis.get("ca_file");
    Setting onFailure = redis.get("on_failure");
    url.require("try redis://127.0.0.1:6379");
    onFailure.require(
        "say what happens while Redis is down: open admits, closed refuses, local counts in memory"
            + " (the flag is --on-redis-failure)");
    var settings =
        new RedisSettings(
            redis.get("mode").asEnum(Mode.class).orElse(Mode.STANDALONE),
            url.each(RedisSettings::url),
            master.text().orElse(null),
            redis.get("username").text().orElse(null),
            redis.get("password").secret().orElse(null),
            caFile.asFile().orElse(null),
            redis.get("key_prefix").as(RedisSettings::keyPrefix).orElse("sluice"),
            redis.get("timeout").as(Durations::parse).orElse(ofMillis(100)),
            onFailure.asEnum(OnFailure.class).orElse(OnFailure.LOCAL));
    if (settings.mode == Mode.SENTINEL) {
      master.require("name the master that the sentinels watch");
    } else {
      master.forbid("has no effect without mode: sentinel");
    }
    if (settings.mode == Mode.STANDALONE && settings.urls.size() > 1) {
      url.problem("names several servers; set mode to sentinel or cluster");
    }
    if (settings.urls.stream().anyMatch(each -> each.startsWith("redis:"))) {
      caFile.forbid("has no effect without TLS; start the url with rediss://");
    }
    return settings;
  }

  /** Valkey's two schemes are other names for those of Redis. */
  private static String url(String text) {
    ServerUrl url =
        ServerUrl.parse(
            text.replaceFirst("(?i)^valkey(?=s?://)", "redis"), 6379, "redis", "rediss");
    if (!url.path().matches("/?|/\\d+") || url.query() != null) {
      throw new IllegalArgumentException("may end only in a database's number, such as /0");
    }
    String user = url.userInfo() == null ? "" : url.userInfo() + "@";
    return url.scheme() + "://" + user + url.endpoint() + url.path();
  }

  private static String keyPrefix(String text) {
    if (!text.matches("[^\\s{}:][^\\s{}]*")) {
      throw new IllegalArgumentException("must be a word without spaces or braces; try sluice");
    }
    return text.replaceFirst(":+$", "");
  }

  /** Leaves out the password, and the URLs, which may hold one. */
  @Override
  public String toString() {
    return "RedisSettings[" + mode + "]";
  }
}
