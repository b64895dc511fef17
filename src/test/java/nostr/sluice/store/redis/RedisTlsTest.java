package nostr.sluice.store.redis;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.connection.RedisUrl;
import nostr.sluice.testing.ExternalPrograms;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisTlsTest {
  @TempDir private static Path folder;
  @AutoClose private static RedisServer redis;
  private static int port;

  /** The certificate names 127.0.0.1, and not localhost. */
  @BeforeAll
  static void startWithACertificateFromAPrivateCa() throws IOException {
    ExternalPrograms.require(
        ExternalPrograms.find("openssl").isPresent(), "needs openssl on the PATH");
    Files.writeString(folder.resolve("names"), "subjectAltName=IP:127.0.0.1");
    for (String ca : List.of("ca", "other-ca")) {
      openssl(
          "req -x509 -newkey rsa:2048 -nodes -subj /CN=%1$s -keyout @%1$s.key -out @%1$s.pem"
              .formatted(ca));
    }
    openssl("req -newkey rsa:2048 -nodes -subj /CN=redis -keyout @redis.key -out @request");
    openssl(
        "x509 -req -in @request -extfile @names -CA @ca.pem -CAkey @ca.key -set_serial 1 -out @redis.pem");

    redis = RedisServer.start();
    ExternalPrograms.require(
        redis.command("CONFIG", "GET", "tls-port").size() > 0, "needs a Redis built with TLS");
    redis.close();
    port = FreePorts.next();
    redis =
        RedisServer.start(
            "--tls-port",
            "" + port,
            "--tls-auth-clients",
            "no",
            "--tls-cert-file",
            file("redis.pem"),
            "--tls-key-file",
            file("redis.key"));
  }

  @Test
  void aServerThatTheCaSignedIsTrusted() {
    try (var store = new BlockingRedisStore(target("127.0.0.1", "ca.pem"))) {
      assertThat(store.reports).isEmpty();
      assertThat(store.spend(chargeRequest("alice", ewma("5/min")))).isEqualTo(GRANTED);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "localhost, ca.pem,       matching localhost",
    "127.0.0.1, other-ca.pem, certification path",
    "127.0.0.1, ,             certification path",
    "127.0.0.1, missing.pem,  missing.pem"
  })
  void anyOtherIsRefusedWithTheReason(String host, String caFile, String reason) {
    try (var store = new BlockingRedisStore(target(host, caFile))) {
      assertThat(store.reports).singleElement().asString().contains(reason);
      assertThat(store.isUp()).isFalse();
    }
  }

  private static RedisTarget target(String host, String caFile) {
    return new RedisTarget(
        RedisTarget.Mode.STANDALONE,
        List.of(RedisUrl.parse("rediss://" + host + ":" + port)),
        null,
        null,
        null,
        caFile == null ? null : folder.resolve(caFile),
        "sluice",
        RedisTargets.LONG_TIMEOUT);
  }

  /** A word that starts with {@code @} names a file in the scratch folder. */
  private static void openssl(String words) {
    ExternalPrograms.run(
        Stream.of(("openssl " + words).split(" "))
            .map(word -> word.startsWith("@") ? file(word.substring(1)) : word)
            .toArray(String[]::new));
  }

  private static String file(String name) {
    return folder.resolve(name).toString();
  }
}
