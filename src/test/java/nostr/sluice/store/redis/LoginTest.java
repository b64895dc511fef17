package nostr.sluice.store.redis;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.store.redis.connection.RedisTarget.Mode.STANDALONE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginTest {
  private static final String SECRET = "s3cret+/@:%";
  private static final String IN_URL = "s3cret+%2F%40%3A%25";
  private static final ChargeRequest REQUEST = chargeRequest("alice", window("100/min"));

  @AutoClose private static final RedisServer REDIS = RedisServer.start("--requirepass", SECRET);

  @BeforeAll
  static void addUser() {
    REDIS.command("ACL", "SETUSER", "ann", "on", ">ann's " + SECRET, "allkeys", "allcommands");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "\"\",, " + SECRET,
        "\"\", ann, ann's " + SECRET,
        ":" + IN_URL + "@,,",
        IN_URL + "@,,",
        "ann:ann's%20" + IN_URL + "@,,",
        "ann:@,, ann's " + SECRET,
        "ann@,, ann's " + SECRET,
        "ann:stale@,, ann's " + SECRET,
        "bob@, ann, ann's " + SECRET,
        IN_URL + "@,, " + SECRET,
        "stale@,, " + SECRET,
        "ann:stale@,, " + SECRET
      })
  void credentialsComeFromTheUrlOrTheSettings(String userInfo, String user, String password) {
    try (var store = new BlockingRedisStore(target(userInfo, user, password))) {
      assertThat(store.reports).isEmpty();
      assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', hunter2, WRONGPASS",
    "ann:hunter2@, , WRONGPASS",
    "ann@, hunter2, WRONGPASS",
    "hunter2@, wrong, WRONGPASS",
    "'', , NOAUTH"
  })
  void aBadLoginIsNamedAndThePasswordIsNot(String userInfo, String password, String error) {
    RedisTarget target = target(userInfo, null, password);
    try (var store = new BlockingRedisStore(target)) {
      assertThat(store.reports)
          .singleElement()
          .asString()
          .contains(error)
          .doesNotContain("hunter2");
      assertThat(target.toString()).doesNotContain("hunter2");
    }
  }

  @Test
  void theUserInTheUrlIsUsedThoughTheDefaultUserWouldTakeAnyPassword() {
    try (var open = RedisServer.start()) {
      DocumentedAcl.grant(open);
      var url = List.of(open.url().replace("//", "//" + DocumentedAcl.USER + "@"));
      try (var store =
          new BlockingRedisStore(
              RedisTargets.of(
                  STANDALONE, url, null, DocumentedAcl.PASSWORD, RedisTargets.LONG_TIMEOUT))) {
        assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
        assertThat(open.command("CLIENT", "LIST").toString())
            .contains("user=" + DocumentedAcl.USER);
      }
    }
  }

  /** Redis keeps the user name of a failed login, so a password must not be sent as one. */
  @Test
  void aPasswordThatIsGivenTwiceIsNotTriedAsAUser() {
    REDIS.command("ACL", "LOG", "RESET");
    try (var store = new BlockingRedisStore(target(IN_URL + "@", null, SECRET))) {
      assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
      assertThat(REDIS.command("ACL", "LOG")).isEmpty();
    }
  }

  @Test
  void theUrlMayNameADatabase() {
    DocumentedAcl.grant(REDIS, "+select");
    String url = DocumentedAcl.url(REDIS) + "/3";
    try (var store = new BlockingRedisStore(RedisTargets.standalone(url))) {
      store.spend(REQUEST);
      assertThat(REDIS.command("INFO", "keyspace").toString()).contains("db3:keys=1");
    }
  }

  @Test
  void aHostMayHaveAnUnderscoreAsContainersDo() {
    var url = List.of("redis://" + BlockingRedisStore.ALIAS + ":" + REDIS.port());
    try (var store =
        new BlockingRedisStore(
            RedisTargets.of(STANDALONE, url, null, SECRET, RedisTargets.LONG_TIMEOUT))) {
      assertThat(store.reports).isEmpty();
      assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
    }
  }

  /** Otherwise Redis would seem to recover twice a second, and fail again at the next message. */
  @Test
  void anAclThatLacksACommandOfTheScriptsIsNeverTakenForWorking() {
    for (String word : DocumentedAcl.words()) {
      if (word.startsWith("+") && !word.equals("+ping")) {
        DocumentedAcl.grant(REDIS, word.replace('+', '-'));
        REDIS.command("SCRIPT", "FLUSH");
        try (var store =
            new BlockingRedisStore(target("", DocumentedAcl.USER, DocumentedAcl.PASSWORD))) {
          assertThat(store.reports)
              .as(word)
              .singleElement()
              .asString()
              .containsAnyOf("NOPERM", "can't run this command", "ACL failure in script");
        }
      }
    }
  }

  private static RedisTarget target(String userInfo, String user, String password) {
    String url = REDIS.url().replace("//", "//" + userInfo);
    return RedisTargets.of(STANDALONE, List.of(url), user, password, RedisTargets.LONG_TIMEOUT);
  }
}
