package nostr.sluice.refresh.url;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.ChannelConfig;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.net.ServerUrl;
import nostr.sluice.refresh.fetch.BlockingStream;
import nostr.sluice.refresh.fetch.Deadline;
import nostr.sluice.vertx.Sockets;

/** The response to one GET, with its body as a stream that throws if it is cut short or late. */
final class ListDownload extends InputStream {
  private final HttpClientResponse response;
  private final BlockingStream<Buffer> parts;
  private final Deadline deadline;
  private ByteArrayInputStream part = new ByteArrayInputStream(new byte[0]);

  private ListDownload(HttpClientResponse response, Deadline deadline) {
    this.response = response;
    this.deadline = deadline;
    // A paused Vert.x response loses what it has queued if the server then closes the connection.
    ChannelConfig socket = Sockets.of(response.request().connection()).config();
    parts =
        new BlockingStream<>(
            response, () -> socket.setAutoRead(false), () -> socket.setAutoRead(true));
    response.handler(parts::add);
  }

  /** Returns when the head of the response has come. */
  static ListDownload start(
      HttpClient client, UrlSource source, Map<String, String> headers, Deadline deadline)
      throws IOException {
    RequestOptions options = options(source);
    headers.forEach(options::putHeader);
    Future<HttpClientRequest> request = client.request(options);
    try {
      HttpClientRequest opened = deadline.await(request);
      Future<ListDownload> download =
          opened.response().map(response -> new ListDownload(response, deadline));
      opened.exceptionHandler(reportedByTheResponse -> {}).end();
      return deadline.await(download);
    } catch (IOException e) {
      request.onSuccess(late -> late.connection().close());
      throw e;
    }
  }

  int status() {
    return response.statusCode();
  }

  Optional<String> header(String name) {
    return Optional.ofNullable(response.getHeader(name));
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? part.read() : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return hasMore() ? part.read(bytes, offset, length) : -1;
  }

  /** It waits, since GZIPInputStream takes 0 to mean that no further gzip member follows. */
  @Override
  public int available() throws IOException {
    return hasMore() ? part.available() : 0;
  }

  @Override
  public void close() {
    response.request().connection().close();
  }

  private boolean hasMore() throws IOException {
    while (part.available() == 0 && !parts.hasEnded()) {
      deadline.check();
      parts.poll(deadline).ifPresent(next -> part = new ByteArrayInputStream(next.getBytes()));
    }
    return part.available() > 0;
  }

  private static RequestOptions options(UrlSource source) {
    var options =
        new RequestOptions()
            .setHost(source.url().endpoint().host())
            .setPort(source.url().endpoint().port())
            .setSsl(source.tls())
            .setURI(source.requestTarget())
            .putHeader("User-Agent", "sluice")
            .putHeader("Accept-Encoding", "gzip");
    String userInfo = source.url().userInfo();
    return userInfo == null ? options : options.putHeader("Authorization", basic(userInfo));
  }

  private static String basic(String userInfo) {
    String login = ServerUrl.decodeUserInfo(userInfo) + (userInfo.contains(":") ? "" : ":");
    return "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
  }
}
