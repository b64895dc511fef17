package nostr.sluice.log;

import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import nostr.sluice.config.LogSettings;
import nostr.sluice.config.LogSettings.Addresses;
import nostr.sluice.config.LogSettings.Format;
import nostr.sluice.config.LogSettings.Level;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LogTest {
  private static final Logger LOG = LoggerFactory.getLogger(LogTest.class);

  @AfterEach
  void restore() {
    LogConfigurator.apply(LogSettings.DEFAULT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          from 198.51.100.66.                          | from 198.51.x.x.
          (198.51.100.0/24), ip:192.0.2.1              | (198.51.x.x/24), ip:192.0.x.x
          L:/127.0.0.1:7447 - R:/192.0.2.1:50000       | L:/127.0.x.x:7447 - R:/192.0.x.x:50000
          2001:db8:5:6::/64: banned                    | 2001:db8:x/64: banned
          2001:DB8::1: banned                          | 2001:DB8:x: banned
          /[2001:db8:0:0:0:0:0:1]:443                  | /[2001:db8:x]:443
          ::ffff:192.0.2.1                             | 192.0.x.x
          ws://10.0.0.1:7777 and ws://[fd00:1::2]:7777 | ws://10.0.0.1:7777 and ws://[fd00:1::2]:7777
          at 12:30:45, Netty 4.2.7.Final, Link::close  | at 12:30:45, Netty 4.2.7.Final, Link::close
          """)
  void masksAddressesAndNothingElse(String text, String masked) {
    assertThat(AddressMasker.mask(text)).isEqualTo(masked);
  }

  @Test
  void aMessageAndItsExceptionAreOneLineOfJsonWithBothMasked() {
    LogConfigurator.apply(new LogSettings(Level.INFO, Format.JSON, Addresses.MASKED, false));
    try (var log = new LogCapture()) {
      LoggerFactory.getLogger("io.netty.Library")
          .warn("Lost \"{}\"\nfor good", "192.0.2.1", new IOException("reset by 192.0.2.1"));

      var line = new JsonObject(log.lines("Lost").get(0));
      assertThat(line.getInstant("time")).isBeforeOrEqualTo(Instant.now());
      assertThat(line.getString("level")).isEqualTo("warn");
      assertThat(line.getString("message")).isEqualTo("Lost \"192.0.x.x\"\nfor good");
      assertThat(line.getString("exception")).startsWith("java.io.IOException: reset by 192.0.x.x");
    }
  }

  @Test
  void theLevelDecidesWhatIsLoggedAndLibrariesOnlyWarn() {
    try (var log = new LogCapture()) {
      LOG.debug("word one");
      LogConfigurator.apply(new LogSettings(Level.DEBUG, Format.TEXT, Addresses.FULL, false));
      LOG.debug("word two");
      LoggerFactory.getLogger("io.netty.Library").info("word three");

      assertThat(log.lines("word")).singleElement().asString().endsWith(" DEBUG word two");
    }
  }

  @Test
  void aTextLineIsFollowedByItsMaskedStackTrace() {
    LogConfigurator.apply(new LogSettings(Level.INFO, Format.TEXT, Addresses.MASKED, false));
    try (var log = new LogCapture()) {
      LOG.error("Lost", new IOException("closed", new IOException("reset by 192.0.2.1")));

      assertThat(log.lines("Lost"))
          .singleElement()
          .asString()
          .matches("[\\d-]{10}T[\\d:]{8}\\S+ ERROR Lost");
      assertThat(log.lines("reset by"))
          .containsExactly("Caused by: java.io.IOException: reset by 192.0.x.x");
    }
  }

  @Test
  void theRedisClientIsSilentAndTheErrorLevelHoldsForLibrariesToo() {
    try (var log = new LogCapture()) {
      LoggerFactory.getLogger("io.vertx.redis.client.Connection").error("word one");
      LoggerFactory.getLogger("io.vertx.core.http.impl.HttpClientConnection").warn("word two");
      LogConfigurator.apply(new LogSettings(Level.ERROR, Format.TEXT, Addresses.FULL, false));
      LoggerFactory.getLogger("io.netty.Library").warn("word three");
      LoggerFactory.getLogger("io.netty.Library").error("word four");

      assertThat(log.lines("word")).singleElement().asString().endsWith(" ERROR word four");
    }
  }

  @Test
  void aReloadChangesTheFormatAndTheMask() {
    try (var log = new LogCapture();
        var relay = new TestRelay()) {
      String config =
          TestSluice.config(relay, "limits: [{ name: reads, type: req, per: ip, rate: 1/min }]");
      try (var sluice = TestSluice.start(config);
          TestSocket client = sluice.connectFrom("198.51.100.66")) {
        assertThat(sluice.reload(config + "log: { format: json, addresses: masked }")).isTrue();
        client.ask(List.of(req("a"), req("b")));
      }

      assertThat(log.lines("198.51.100.66")).isEmpty();
      assertThat(log.lines("198.51.x.x"))
          .map(line -> new JsonObject(line).getString("message"))
          .singleElement()
          .asString()
          .contains("refused: 1 reads");
    }
  }
}
