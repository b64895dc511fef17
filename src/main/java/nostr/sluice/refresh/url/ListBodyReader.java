package nostr.sluice.refresh.url;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.GZIPInputStream;
import nostr.sluice.config.error.SecretMasker;
import nostr.sluice.config.file.TextDecoder;
import nostr.sluice.config.list.ListReader;
import nostr.sluice.config.list.ListReport;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.Deadline;
import nostr.sluice.refresh.fetch.RefreshMemory;

/** Reads the body of a download as a list, within the bounds on its size, time and memory. */
record ListBodyReader(long maxBytes, Deadline deadline, RefreshMemory.Allocation memory) {
  /** More than {@link TextDecoder} reads to look at the start of a text. */
  private static final int LOOK_AHEAD_BYTES = 64 << 10;

  ListedGroup read(ListDownload download) throws IOException {
    var members = new ListedGroup("download");
    try (var body = new BufferedInputStream(bounded(decoded(download), members))) {
      rejectWebPage(body);
      ListReport report = ListReader.read(body, members, memory.available());
      if (!report.problems().isEmpty()) {
        throw new IOException(describe(report.problems().get(0)));
      }
      // Only the end of the body shows whether it was cut short.
      body.transferTo(OutputStream.nullOutputStream());
    }
    members.compact();
    return members;
  }

  private static InputStream decoded(ListDownload download) throws IOException {
    String encoding = download.header("Content-Encoding").orElse("identity");
    if (encoding.equalsIgnoreCase("gzip")) {
      return new GZIPInputStream(download);
    }
    if (!encoding.equalsIgnoreCase("identity")) {
      throw new IOException("it has a Content-Encoding other than gzip");
    }
    return download;
  }

  /** An error page that shows the visitor's address could pass for a list with notes. */
  private static void rejectWebPage(BufferedInputStream body) throws IOException {
    body.mark(LOOK_AHEAD_BYTES);
    if (TextDecoder.peek(TextDecoder.open(body)).stripLeading().startsWith("<")) {
      throw new IOException("it is a web page, not a list");
    }
    body.reset();
  }

  /** Leaves out the text that the problem quotes, since a server may echo the URL's query. */
  private static String describe(ListReport.Message problem) {
    String flaw = SecretMasker.masked(problem.text().replaceFirst("(?s)^\".*\" ", ""));
    return (problem.line() == 0 ? "it " : "line " + problem.line() + " ") + flaw;
  }

  private InputStream bounded(InputStream body, ListedGroup members) {
    return new FilterInputStream(body) {
      private long total;

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        deadline.check();
        memory.resize(members.heapBytes());
        int read = super.read(bytes, offset, length);
        total += read;
        if (total > maxBytes) {
          throw new IOException("it is larger than " + (maxBytes >> 20) + " MiB");
        }
        return read;
      }

      /** So that no buffer reads ahead, and waits, for more than it was asked. */
      @Override
      public int available() {
        return 0;
      }
    };
  }
}
