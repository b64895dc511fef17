package nostr.sluice.store.redis.connection;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisUrlTest {
  @ParameterizedTest
  @CsvSource({
    "redis://redis,                      false, ,    ,        redis:6379,    ''",
    "rediss://my_redis:6380/2,           true,  ,    ,        my_redis:6380, /2",
    "redis://[::1]:7000/,                false, ,    ,        [::1]:7000,    /",
    "redis://ann:a:b@redis,              false, ann, a:b,     redis:6379,    ''",
    "redis://ann:@redis,                 false, ann, ,        redis:6379,    ''",
    "redis://:a+b%40%C3%A9@redis,        false, ,    a+b@é,   redis:6379,    ''",
    "redis://100%^{|}@redis,             false, ,    100%^{|}, redis:6379,   ''"
  })
  void everyPartIsRead(
      String url, boolean tls, String user, String password, String server, String database) {
    RedisUrl read = RedisUrl.parse(url);
    assertThat(read.tls()).isEqualTo(tls);
    assertThat(read.login()).isEqualTo(new RedisUrl.Login(user, password));
    assertThat(read.server()).hasToString(server);
    assertThat(read.database()).isEqualTo(database);
  }
}
