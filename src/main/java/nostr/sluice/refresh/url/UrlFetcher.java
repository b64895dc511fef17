package nostr.sluice.refresh.url;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.http.HttpClient;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.Deadline;
import nostr.sluice.refresh.fetch.MemberFetcher;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.refresh.fetch.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the list of a {@code url} group. The versions of its snapshots are the headers that make
 * the next request conditional.
 *
 * @param timeout for the whole download, with its redirects
 * @param maxBytes of the body, after decompression
 */
public record UrlFetcher(HttpClient client, UrlSource source, Duration timeout, long maxBytes)
    implements MemberFetcher {
  private static final int MAX_REDIRECTS = 5;

  /** With room for over a million keys. */
  public UrlFetcher(HttpClient client, UrlSource source) {
    this(client, source, Duration.ofSeconds(30), 128 << 20);
  }

  /** A new password leaves the list the same, and no hash of a password is saved. */
  @Override
  public String sourceId() {
    String userInfo = source.url().userInfo();
    String user = userInfo == null ? "" : userInfo.replaceFirst(":.*", "");
    return Sha256.hex(user + "@" + source.origin() + source.requestTarget());
  }

  @Override
  public Snapshot fetch(@Nullable Snapshot last, RefreshMemory.Allocation memory)
      throws IOException {
    try {
      return download(last, memory);
    } catch (IOException e) {
      throw new IOException(
          source + ": " + requireNonNullElse(e.getMessage(), "it is cut short"), e);
    }
  }

  private Snapshot download(@Nullable Snapshot last, RefreshMemory.Allocation memory)
      throws IOException {
    var deadline = new Deadline(timeout);
    Map<String, String> conditions = last == null ? Map.of() : last.versions();
    UrlSource target = source;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      try (ListDownload download = ListDownload.start(client, target, conditions, deadline)) {
        int status = download.status();
        if (status == 200) {
          ListedGroup members = new ListBodyReader(maxBytes, deadline, memory).read(download);
          return snapshot(members, download, last);
        } else if (status == 304 && last != null) {
          return last.confirmed();
        } else if (Redirects.STATUSES.contains(status) && download.header("Location").isPresent()) {
          target = Redirects.follow(target, download.header("Location").orElseThrow());
        } else {
          throw new IOException("it answered with status " + status);
        }
      }
    }
    throw new IOException("it redirects more than " + MAX_REDIRECTS + " times");
  }

  private static Snapshot snapshot(
      ListedGroup members, ListDownload download, @Nullable Snapshot last) throws IOException {
    if (members.isEmpty() && last != null && !last.members().isEmpty()) {
      throw new IOException("the list is suddenly empty");
    }
    String warning = members.isEmpty() ? "is empty: its list has no key and no address" : null;
    return new Snapshot(members, Instant.now(), conditions(download), warning, null);
  }

  private static Map<String, String> conditions(ListDownload download) {
    var conditions = new HashMap<String, String>();
    download.header("ETag").ifPresent(tag -> conditions.put("If-None-Match", tag));
    download
        .header("Last-Modified")
        // A second change within the same second would have the same time, and never be seen.
        .filter(time -> !time.equals(download.header("Date").orElse("")))
        .ifPresent(time -> conditions.put("If-Modified-Since", time));
    return Map.copyOf(conditions);
  }
}
