package nostr.sluice.config.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import nostr.sluice.config.error.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each problem is told with its place and a remedy, and never with a secret. */
class ConfigErrorsTest {
  @TempDir Path folder;

  private String problems(String file) throws IOException {
    return problems(Files.writeString(folder.resolve("sluice.yaml"), file), Map.of());
  }

  private String problems(Path file, Map<Flag, String> flags) {
    try {
      new ConfigLoader(file, flags, Map.of("SECRET", "hunter2")).load();
    } catch (ConfigException e) {
      return e.getMessage().replace(folder + File.separator, "");
    }
    throw new AssertionError("it loaded");
  }

  @Test
  void allProblemsAreToldTogetherInTheOrderOfTheFile() throws IOException {
    assertThat(
            problems(
                    """
                    lisen: 127.0.0.1:7447
                    routes:
                      - upstream: http://relay
                        limits:
                          - name: notes
                            type: event
                            per: ip
                            rate: 30
                    """)
                .lines())
        .containsExactly(
            "sluice.yaml:1: lisen: unknown setting; did you mean `listen`?",
            "sluice.yaml:3: routes[0].upstream: \"http://relay\" must start with ws:// or wss://",
            "sluice.yaml:8: routes[0].limits[0].rate: \"30\" has no period; try 30/min");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          type: req, per: author, rate: 1/s                      | "author" exists only for events
          type: [event, req], per: ip, kinds: 1, rate: 1/s       | kinds: applies only to events
          type: connect, per: pubkey, rate: 1/s                  | is not known at connect or http
          type: http, per: ip, only: authenticated, rate: 1/s    | none is at connect or http
          type: req, per: pubkey, only: anonymous, rate: 1/s     | who have no pubkey
          type: req, per: ip, except: [anonymous, authenticated], rate: 1/s | leaves no client
          type: event, per: ip, kinds: [], rate: 1/s             | matches no event
          type: event, per: ip, kinds: 1, except_kinds: 0-9, rate: 1/s | leaves no kind
          type: event, per: ip, kinds: 9-1, rate: 1/s            | runs backwards; try 1-9
          type: evnet, per: ip, rate: 1/s                        | did you mean `event`?
          type: event, per: country, rate: 1/s                   | use author, pubkey, ip
          type: req, per: content, rate: 1/s                     | exists only for events
          type: event, per: tag., rate: 1/s                      | try tag.p
          type: event, per: p, rate: 1/s                         | did you mean `tag.p`?
          type: event, per: links, rate: 1/s                     | did you mean `link`?
          type: event, per: link, min_length: 9, rate: 1/s       | only with per: content
          type: event, per: ip, share: ip, rate: 1/s             | has one sender already
          type: event, per: route, share: author, rate: 1/s      | use pubkey, ip or subnet
          type: connect, per: route, share: pubkey, rate: 1/s    | is not known at connect or http
          type: event, per: route, share: ip, rate: 1/s, algorithm: sliding_window | needs algorithm: ewma
          type: event, per: link, repeats: 3, rate: 1/s          | only with cost: authors
          type: event, per: link, cost: authors, rate: 1/s, algorithm: sliding_window | needs algorithm: ewma
          type: req, per: ip, cost: authors, rate: 1/s           | exist only for events
          type: event, rate: 1/s                                 | per: is missing
          type: event, per: [~], rate: 1/s                       | per: is missing
          type: ["${UNSET:-}"], per: ip, rate: 1/s               | type: is missing
          type: event, per: ",", rate: 1/s                       | lists nothing
          type: event, per: ip, only: [""], rate: 1/s            | matches no client
          type: event, per: ip, rate: 1/day, burst: 100000       | over a century
          type: event, per: ip, rate: 0/s                        | admits nothing
          type: event, per: ip, rate: 1/s, rate: 2/s             | rate is set twice
          type: event, per: ip, rate: 1/s, burst: 0              | whole number from 1
          type: event, per: ip, rate: 1/s, burst: 2, half_life: 1s | keep one
          type: event, per: ip, rate: 1/s, burst: 2, algorithm: sliding_window | no effect on a sliding_window
          type: event, per: ip, rate: 1/s, on_failure: open      | no effect without Redis
          """)
  void aRuleThatCannotWorkIsRefused(String rule, String message) throws IOException {
    assertThat(problems("routes: [{upstream: 'ws://r', limits: [{name: r, " + rule + "}]}]"))
        .contains(message)
        .hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          ~~                                                        | routes: is missing
          just some text                                            | the file must hold settings
          listen: 7447                                              | has no address; try 127.0.0.1:7447
          listen: [::1]:7447                                        | put quotes around
          listen: 127.0.0.1:9464                                    | is the clients' port too
          listen: ${UNSET}                                          | needs the variable UNSET
          admin:\\n\\tlisten: 127.0.0.1:1                           | use spaces, not tabs
          listen: a:1\\n---\\nlisten: a:2                           | a second document
          listen:\u00a0a:1\\ndrain: 1s                               | line 1 has a no-break space
          // a comment\\ndrain: 1s                                  | comment on line 1 with #
          a: &a [*a]                                                | too deeply nested
          client_ip: {trusted_proxies: [nginx]}                     | names are not looked up
          client_ip: {trusted_proxies: anonymous}                   | a proxy has no key
          limits: []                                                | limits: unknown setting; it belongs to a route
          trusted_proxies: []                                       | it belongs under `client_ip`
          groups: {a: {follows: {}, depth: 2}, b: {follows: {}}}    | depth: unknown setting; it belongs under `groups.a.follows`
          groups: {a: {follows: npub1, depth: 2}}                   | depth: unknown setting; it belongs under `groups.a.follows`
          routes: [{upstream: 'ws://r', on_failure: open}]          | under `routes[].limits` or under `routes[].plugin`
          routes: [{upstream: 'ws://r', block: ["free sats"]}]      | list it in a group's phrases
          routes: [{upstream: 'ws://r', limits: [{name: copies}]}]  | add presets: [spam] to change
          routes: [{upstream: 'ws://r', presets: default, limits: [{name: copies}]}] | add presets: [spam] to change
          admin: {token: '${UNSET}'}                                | sluice check --without-secrets
          routes: [{upstream: 'ws://r', bans: {}}]                  | it belongs at the top level
          routes: [{upstream: 'ws://r', filter_limit: 5}]           | it belongs under `routes[].caps`
          routes: [{upstream: 'ws://localhost:7447/relay'}]         | is Sluice's own address
          {listen: ':80', routes: [{upstream: 'ws://127.0.0.1'}]}   | is Sluice's own address
          routes: [{name: a, path: /a, upstream: 'ws://127.0.0.1:7447'}, {name: b, upstream: 'ws://r'}] | is Sluice's own address
          tls: {cert: /dev/zero, key: /dev/zero}                    | larger than 1 MiB
          redis: {url: 'redis://r'}                                 | redis.on_failure: is missing
          redis: {url: 'redis://r', mode: sentinel}                 | redis.master: is missing
          redis: {url: ['redis://a', 'redis://b']}                  | names several servers
          tls: {cert: none.pem, key: none.pem}                      | "none.pem" does not exist
          redis: {url: [''], on_failure: open}                      | redis.url: is missing
          routes: [{upstream: 'ws://r', public_urls: 'wss://*.r'}]  | is not a URL
          routes: [{upstream: 'ws://r', public_urls: 'wss:/r'}]     | is not a URL
          routes: [{upstream: 'ws://r', block: anonymous}]          | before it can authenticate
          routes: [{upstream: 'ws://r', caps: {content_length: [9, {kinds: 1, max: 99}]}}] | is never reached
          routes: [{upstream: 'ws://r', limits: }]                  | write [] for no limits
          routes: [{upstream: 'ws://r', host: 'wss://r'}]           | without scheme, port or wildcard
          routes: [{name: a, upstream: 'ws://r'}, {name: a, upstream: 'ws://r'}] | is used twice
          routes: [{name: a, upstream: 'ws://r'}, {name: b, path: /b, upstream: 'ws://r'}] | route a matches first
          """)
  void aFileThatCannotWorkIsRefused(String file, String message) throws IOException {
    assertThat(problems(file.translateEscapes())).startsWith("sluice.yaml").contains(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "redis: {url: 'http://user:hunter2@r'}",
        "redis: {url: 'redis://:hunter2@#x@r'}",
        "redis: {url: 'redis://:${SECRET}@r/x'}",
        "redis: {url: ':hunter2@r'}",
        "redis: {url: 'redis://r?password=hunter2'}",
        "redis: redis://:hunter2@r",
        "redis: {password:hunter2}",
        "redis: {password: [hunter2]}",
        "redis:\n  password: \"hunter2",
        "redis:\n  password: *hunter2",
        "redis:\n  password: a${hunter2",
        "listen: nsec1hunter2"
      })
  void noMessageShowsASecret(String file) throws IOException {
    assertThat(problems(file)).doesNotContain("hunter2");
  }

  @Test
  void aPluginWhoseNameIsNoPathIsAProblemLikeAnyOther() throws IOException {
    assertThat(problems("routes: [{ upstream: 'ws://relay', plugin: { command: \"a \\0\" } }]"))
        .contains("plugin.command: is not one program");
  }

  @Test
  void aProblemWithAFlagNamesTheFlag() {
    assertThat(problems(null, Map.of(Flag.UPSTREAM, "relay:7777")))
        .startsWith("--upstream: ")
        .contains("ws://");
  }

  @Test
  void aFileThatCannotBeReadSaysWhy() throws IOException {
    assertThat(problems(folder.resolve("none.yaml"), Map.of()))
        .isEqualTo("none.yaml: does not exist");
    assertThat(problems(Files.createDirectory(folder.resolve("d")), Map.of()))
        .isEqualTo("d: is a folder, not a file");
    assertThat(problems(Files.write(folder.resolve("l"), "# café".getBytes(ISO_8859_1)), Map.of()))
        .contains("save it as UTF-8");
  }
}
