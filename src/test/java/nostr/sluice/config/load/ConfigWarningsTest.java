package nostr.sluice.config.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A setting that protects less than it seems to still loads, with a warning. */
class ConfigWarningsTest {
  @TempDir Path folder;

  private List<String> warnings(String top, String route) throws Exception {
    Files.writeString(folder.resolve("empty.txt"), "# nobody\n");
    Files.writeString(folder.resolve("all.txt"), "::/0\n");
    String yaml =
        "%s\nroutes: [{ name: a, upstream: 'ws://127.0.0.1:7777', public_urls: 'wss://r', %s }]"
            .formatted(top == null ? "" : top, route == null ? "" : route);
    Path file = Files.writeString(folder.resolve("sluice.yaml"), yaml);
    return new ConfigLoader(file, Map.of(), Map.of("EMPTY", "")).load().warnings();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          | writers: '${EMPTY}'                     | writers: "${EMPTY}" is empty, so everyone may write
          | readers: '${UNSET:-}'                   | everyone may read
          | writers: ''                             | everyone may write
          | block: ['${EMPTY}']                     | blocks nobody
          | block: 'authenticated, ${EMPTY}'        | "${EMPTY}" is empty, so it blocks nobody
          | caps: { min_pow: '${EMPTY}' }           | min_pow: "${EMPTY}" is empty
          | plugin: '${EMPTY}'                      | no plugin checks events
          | caps: { kinds: [1, null] }              | kinds[1]: is null
          | caps: { except_kinds: }                 | except_kinds: has no value
          | caps: { kinds: [30,023] }               | write 30023, not 30,023
          | caps: { except_kinds: '10,002' }        | "002" starts with a zero
          | limits: [{ name: k, type: req, per: pubkey, rate: 1/s }] | rule k counts per pubkey
          | limits: [{ name: k, type: req, per: pubkey, rate: 1/s }, { name: i, type: event, per: ip, rate: 1/s }] | rule k counts per pubkey
          | limits: [{ name: k, type: req, per: pubkey, rate: 1/s }, { name: i, type: req, per: ip, rate: 1/s, action: shadow }] | rule k counts per pubkey
          | limits: [{ name: p, type: event, per: [ip, tag.p], rate: 1/s }] | per: tag.p without kinds also counts follow lists
          bans: ${EMPTY}                            | | nobody is banned
          tls: ${EMPTY}                             | | without TLS
          groups: { g: { file: '${EMPTY}' } }       | | adds no member
          groups: { g: { file: empty.txt } }        | | empty.txt is empty
          client_ip: { trusted_proxies: '${EMPTY}' } | | may count as one address
          client_ip: { trusted_proxies: 0.0.0.0/0 } | | trusts 0.0.0.0/0
          `client_ip: { trusted_proxies: g }
          groups: { g: { file: all.txt } }`         | | trusts ::/0
          listen: 127.0.0.1:1                       | path: /a }, { name: b, upstream: 'ws://127.0.0.1:1/a' | passes twice
          """)
  void aDoubtfulSettingIsNamed(String top, String route, String warning) throws Exception {
    assertThat(warnings(top, route)).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          | caps: { kinds: [0, 30, 23] }
          | limits: [{ name: p, type: event, per: tag.p, kinds: [1, 3], rate: 1/s }]
          | limits: [{ name: p, type: event, per: tag.p, except_kinds: 3, rate: 1/s }]
          | limits: [{ name: p, type: event, per: tag.p, rate: 1/s }], caps: { kinds: 1059 }
          | limits: [{ name: p, type: event, per: tag.e, rate: 1/s }]
          | writers: [authenticated, '${EMPTY}']
          | limits: [{ name: k, type: req, per: pubkey, rate: 1/s }, { name: i, type: message, per: ip, rate: 1/s }]
          admin: { token: '${EMPTY}' }               |
          client_ip: { trusted_proxies: 10.0.0.0/8 } |
          listen: 192.0.2.1:7777                     |
          listen: 127.0.0.2:7777                     |
          """)
  void aSoundSettingIsNot(String top, String route) throws Exception {
    assertThat(warnings(top, route)).isEmpty();
  }
}
