package nostr.sluice.config.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import nostr.sluice.config.error.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A variable that was meant for Sluice, and that it does not read, is named. No other is. */
class SluiceVariablesTest {
  private static final String ROUTE = "routes: [{ upstream: 'ws://relay' }]\n";
  private static final String VALUE = "a-value-that-may-be-secret";

  private static List<String> warnings(String yaml, String variable) throws ConfigException {
    return ConfigLoader.ofText(yaml, Map.of(), Map.of(variable, VALUE)).load().warnings();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SLUICE_UPSTEAM        | did you mean SLUICE_UPSTREAM?
          SLUICE_TRUSTED_PROXY  | did you mean SLUICE_TRUSTED_PROXIES?
          SLUICE_CONFIGTEXT     | did you mean SLUICE_CONFIG_TEXT?
          SLUCE_LISTEN          | did you mean SLUICE_LISTEN?
          sluice_shadow         | did you mean SLUICE_SHADOW?
          SLUICE_UPSTREAM_URL   | did you mean SLUICE_UPSTREAM?
          SLUICE_CONFIG_FILE    | did you mean SLUICE_CONFIG?
          SLUICE_TOKEN          | did you mean SLUICE_ADMIN_TOKEN?
          SLUICE_REDIS_URL      | did you mean SLUICE_REDIS?
          SLUICE_LOG_LEVEL      | to use it, set `log.level` to ${SLUICE_LOG_LEVEL} in the config
          SLUICE_REDIS_PASSWORD | to use it, set `redis.password` to ${SLUICE_REDIS_PASSWORD} in the config
          """)
  void aNearMissIsNamedWithoutItsValue(String variable, String remedy) throws ConfigException {
    assertThat(warnings(ROUTE, variable))
        .containsExactly(variable + ": Sluice ignores this variable; " + remedy);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SLUICE_PORT",
        "SLUICE_PORT_7447_TCP",
        "SLUICE_SERVICE_HOST",
        "SLUICE_SERVICE_PORT_ADMIN",
        "SLUICE_REDIS_PORT",
        "SLUICE_REDIS_PORT_6379_TCP_ADDR",
        "SLUICE_REDIS_SERVICE_HOST",
        "SLUICE_REDIS_SERVICE_PORT",
        "SLUICE_UPSTREAM_SERVICE_PORT_WS",
        "SLUICE_ADMIN_PORT_9464_TCP_PROTO",
        "SLUICE_ADMIN_TOKEN",
        "SLUICE_VERSION",
        "SLUICE_HOME",
        "JAVA_OPTS",
        "JAVA_HOME",
        "NGINX_CONFIG",
        "LISTEN"
      })
  void whatKubernetesAndOtherProgramsSetIsNot(String variable) throws ConfigException {
    assertThat(warnings(ROUTE, variable)).isEmpty();
  }

  @Test
  void norIsOneThatTheConfigUses() throws ConfigException {
    assertThat(warnings(ROUTE + "admin:\n  token: ${SLUICE_TOKEN}", "SLUICE_TOKEN")).isEmpty();
    assertThat(warnings(ROUTE + "state_dir: ${SLUICE_STATE_DIR:-a}", "SLUICE_STATE_DIR")).isEmpty();
  }

  @Test
  void aLoadThatFailsNamesTheNearMissThatMayBeItsCause() {
    assertThatThrownBy(
            () -> warnings(ROUTE + "redis: { url: 'redis://r' }", "SLUICE_ON_REDIS_FALURE"))
        .hasMessageContainingAll("on_failure: is missing", "did you mean SLUICE_ON_REDIS_FAILURE?");
  }
}
