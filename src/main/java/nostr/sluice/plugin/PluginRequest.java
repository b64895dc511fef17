package nostr.sluice.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** An event that waits for a plugin's answer, with what a plugin may know of its sender. */
final class PluginRequest {
  private static final byte[] BEFORE_EVENT = "{\"type\":\"new\",\"event\":".getBytes(UTF_8);

  /** About what a string or a list takes beyond its text. */
  private static final int BYTES_PER_VALUE = 64;

  private final String id;
  private final byte[] event;
  private final byte[] afterEvent;
  private final EventSender sender;
  private final long heapBytes;
  private final long received = System.nanoTime();
  private final CompletableFuture<Optional<Verdict.Refusal>> answer = new CompletableFuture<>();
  private boolean retry;
  private @Nullable EventSender previousSender;

  /** Reads the client, so it belongs on the client's event loop. */
  PluginRequest(Client client, Event whole) {
    id = whole.id();
    event = whole.json().getBytes(UTF_8);
    afterEvent = afterEvent(client, whole.pubkey()).getBytes(UTF_8);
    sender = EventSender.of(client);
    heapBytes = whole.messageBytes() + 3L * event.length + BYTES_PER_VALUE * countValues(whole.tags());
  }

  String id() {
    return id;
  }

  EventSender sender() {
    return sender;
  }

  /** An estimate of all that waits with it: its line, the client's message and the parsed event. */
  long heapBytes() {
    return heapBytes;
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - received);
  }

  /** Takes a value of {@link System#nanoTime}. */
  boolean arrivedBefore(long time) {
    return received - time < 0;
  }

  CompletableFuture<Optional<Verdict.Refusal>> answer() {
    return answer;
  }

  /** Whether a process has failed while it had this question. */
  boolean isRetry() {
    return retry;
  }

  /** Whose event that process had answered last. */
  Optional<EventSender> previousSender() {
    return Optional.ofNullable(previousSender);
  }

  void markForRetry(@Nullable EventSender answeredLast) {
    retry = true;
    previousSender = answeredLast;
  }

  int lineBytes(PluginSettings.Format format) {
    return switch (format) {
      case SPROCKET -> event.length + 1;
      case STRFRY -> BEFORE_EVENT.length + event.length + afterEvent.length + 1;
    };
  }

  /** With its newline. */
  byte[] line(PluginSettings.Format format) {
    ByteBuffer line = ByteBuffer.allocate(lineBytes(format));
    switch (format) {
      case SPROCKET -> line.put(event);
      case STRFRY -> line.put(BEFORE_EVENT).put(event).put(afterEvent);
    }
    return line.put((byte) '\n').array();
  }

  /**
   * Nothing in it needs escaping. A key counts as it does for a group: only if its proof was surely
   * made for this relay.
   */
  private static String afterEvent(Client client, String author) {
    IpAddress source = client.address();
    List<String> keys = client.trustedKeys();
    Optional<String> authed =
        keys.contains(author) ? Optional.of(author) : keys.stream().findFirst();
    return (",\"receivedAt\":" + Instant.now().getEpochSecond())
        + (",\"sourceType\":\"" + (source.isV4() ? "IP4" : "IP6"))
        + ("\",\"sourceInfo\":\"" + source + "\"")
        + authed.map(key -> ",\"authed\":\"" + key + "\"").orElse("")
        + "}";
  }

  private static long countValues(Object json) {
    if (json instanceof Map<?, ?> map) {
      return 2L * map.size() + countValues(map.values());
    }
    return json instanceof Collection<?> members
        ? 1 + members.stream().mapToLong(PluginRequest::countValues).sum()
        : 1;
  }
}
