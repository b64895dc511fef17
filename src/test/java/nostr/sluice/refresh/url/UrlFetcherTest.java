package nostr.sluice.refresh.url;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static nostr.sluice.testing.ListServer.response;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.nostr.Hex;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.refresh.fetch.Snapshot;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.ListServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Downloads from a server that answers well, badly, or without end. */
class UrlFetcherTest {
  private static final Vertx VERTX = Vertx.vertx();
  private static final HttpClient CLIENT = VERTX.createHttpClient();
  private static final String KEY = Hex.random(32);

  @AutoClose final ListServer server = new ListServer();
  Duration timeout = Duration.ofSeconds(30);
  long memory = 8 << 20;

  @AfterAll
  static void stop() {
    VERTX.close().await();
  }

  @ParameterizedTest
  @ValueSource(strings = {"# members\n%s", "name,pubkey\nAda,%s", "{\"names\":{\"ada\":\"%s\"}}"})
  void itTakesTextCsvAndJson(String list) throws IOException {
    server.serve(list.formatted(KEY));
    assertThat(fetch(null).members().lists(null, KEY)).isTrue();
  }

  @Test
  void aLongListArrivesWholeAlsoCompressedOrWithoutALength() throws IOException {
    String list = randomKeys(20_000);
    server.answer("HTTP/1.0 200 OK\r\n\r\n" + list);
    assertThat(fetch(null).members().keyCount()).isEqualTo(20_000);

    serveGzip(list, 1);
    assertThat(fetch(null).members().keyCount()).isEqualTo(20_000);
  }

  @Test
  void aListInManyChunksArrivesWhole() throws IOException {
    String chunks =
        randomKeys(2_000).lines().map(key -> "41\r\n" + key + "\n\r\n").collect(joining());
    server.answer("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" + chunks + "0\r\n\r\n");
    assertThat(fetch(null).members().keyCount()).isEqualTo(2_000);
  }

  @Test
  void anUnchangedListIsNotSentAgain() throws IOException {
    server.serve(KEY, "ETag: \"1\"", "Last-Modified: Mon, 02 Mar 2026 10:00:00 GMT");
    Snapshot first = fetch(null);
    server.answer(response(304, ""));

    Snapshot second = fetch(first);

    HttpHead request = server.requests().get(1);
    assertThat(request.header("If-None-Match")).isEqualTo("\"1\"");
    assertThat(request.header("If-Modified-Since")).isEqualTo("Mon, 02 Mar 2026 10:00:00 GMT");
    assertThat(second.members()).isSameAs(first.members());
    assertThat(second.time()).isAfter(first.time());
  }

  @Test
  void aRedirectWithinTheServerKeepsTheCredentials() throws IOException {
    server.onRequest(
        client ->
            client
                .write(
                    client.head().target().equals("/new")
                        ? response(200, KEY)
                        : response(302, "", "Location: new"))
                .close());

    assertThat(fetch(null).members().keyCount()).isOne();
    assertThat(server.requests()).map(HttpHead::target).containsExactly("/list?t=SECRET", "/new");
    assertThat(server.requests().get(1).header("Authorization"))
        .isEqualTo("Basic YWRhOlNFQ1JFVA==");
  }

  @Test
  void aRedirectToAnotherServerIsNotFollowed() {
    try (var other = new ListServer()) {
      server.answer(response(302, "", "Location: " + other.url("/?t=SECRET")));
      assertFails(null, "redirects to another server");
      assertThat(other.requests()).isEmpty();
    }
  }

  static Stream<Arguments> badAnswers() {
    String head = "HTTP/1.1 200 OK\r\n";
    return Stream.of(
        arguments(response(503, KEY), "status 503"),
        arguments(response(200, ""), "suddenly empty"),
        arguments(response(200, "{\"names\":{}}"), "suddenly empty"),
        arguments(response(200, "<p> 192.0.2.1 may not see this </p>"), "web page"),
        arguments(response(200, KEY + "\nno /list?t=SECRET here"), "line 2"),
        arguments(response(200, "[\"" + KEY + "\","), "line 1"),
        arguments(response(200, KEY, "Content-Encoding: br"), "Content-Encoding"),
        arguments(response(302, "", "Location: /list"), "more than 5 times"),
        arguments(head + "Content-Length: 999\r\n\r\n" + KEY + "\n", "closed"),
        arguments(head + "Transfer-Encoding: chunked\r\n\r\n41\r\n" + KEY + "\n\r\n", "closed"),
        arguments("", "closed"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badAnswers")
  void aBadAnswerFailsWithItsCauseAndNoSecret(String answer, String cause) throws IOException {
    server.serve(KEY);
    Snapshot last = fetch(null);
    server.answer(answer);
    assertFails(last, cause);
  }

  @Test
  void aListThatWasNeverFullMayBeEmpty() throws IOException {
    server.serve("");
    assertThat(fetch(fetch(null)).warning()).startsWith("is empty");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "HTTP/1.1 200 OK\r\n\r\n192.0.2.1\n"})
  void aServerThatNeverFinishesIsGivenUp(String start) {
    timeout = Duration.ofMillis(200);
    server.onRequest(client -> client.write(start));
    assertFails(null, "did not finish in 200ms");
  }

  @Test
  void aSmallDownloadThatUnpacksToTooMuchIsGivenUp() throws IOException {
    serveGzip(("#" + " ".repeat(1022) + "\n").repeat(1024), 3);
    assertFails(null, "larger than 2 MiB");
  }

  @Test
  void aListThatDoesNotFitInMemoryFails() {
    memory = 64 << 10;
    server.serve(randomKeys(10_000));
    assertFails(null, "raise -Xmx");
  }

  private Snapshot fetch(Snapshot last) throws IOException {
    var source = UrlSource.parse(server.url("/list?t=SECRET").replace("//", "//ada:SECRET@"));
    return new UrlFetcher(CLIENT, source, timeout, 2 << 20)
        .fetch(last, new RefreshMemory(() -> memory).allocate());
  }

  private void assertFails(Snapshot last, String cause) {
    assertThatThrownBy(() -> fetch(last))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith(server.url("/list: "))
        .hasMessageContaining(cause)
        .hasMessageNotContaining("SECRET");
  }

  private void serveGzip(String text, int times) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(packed)) {
      gzip.write(text.getBytes(UTF_8));
    }
    server.onRequest(
        client -> {
          client.write("HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\n");
          for (int i = 0; i < times; i++) {
            client.write(packed.toByteArray());
          }
          client.close();
        });
  }

  private static String randomKeys(int count) {
    return Stream.generate(() -> Hex.random(32)).limit(count).collect(joining("\n"));
  }
}
