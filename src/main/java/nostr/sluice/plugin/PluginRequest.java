package nostr.sluice.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** An event that waits for a plugin's answer, with the facts about its sender. */
final class PluginRequest {

  /** The estimated overhead of a string or a list on the heap. */
  private static final int BYTES_PER_VALUE = 64;

  private final String id;
  private final byte[] event;
  private final StrfryRequest envelope;
  private final int envelopeBytes;
  private final SenderIdentity sender;
  private final long heapBytes;
  private final long received = System.nanoTime();
  private final CompletableFuture<Optional<Verdict.Refusal>> answer = new CompletableFuture<>();
  private boolean retry;
  private @Nullable SenderIdentity previousSender;

  /** Must run on the client's event loop, since it reads the client's keys. */
  PluginRequest(Client client, Event whole) {
    id = whole.id();
    event = whole.json().getBytes(UTF_8);
    envelope = StrfryRequest.withoutEvent(client, whole.pubkey());
    envelopeBytes = envelope.toJson().length();
    sender = SenderIdentity.of(client);
    heapBytes =
        whole.messageBytes() + 3L * event.length + BYTES_PER_VALUE * countValues(whole.tags());
  }

  String id() {
    return id;
  }

  SenderIdentity sender() {
    return sender;
  }

  /** Estimates the memory that it holds: its line, the client's message and the parsed event. */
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

  /** Whether a process has failed while this request was in flight. */
  boolean isRetry() {
    return retry;
  }

  /** The sender of the last event that the failed process answered. */
  Optional<SenderIdentity> previousSender() {
    return Optional.ofNullable(previousSender);
  }

  void markForRetry(@Nullable SenderIdentity answeredLast) {
    retry = true;
    previousSender = answeredLast;
  }

  int lineBytes(PluginSettings.Format format) {
    return switch (format) {
      case SPROCKET -> event.length + 1;
      case STRFRY -> envelopeBytes + event.length + 1;
    };
  }

  /** The line to send to the plugin, with its newline. */
  byte[] line(PluginSettings.Format format) {
    String json = new String(event, UTF_8);
    String line =
        switch (format) {
          case SPROCKET -> json;
          case STRFRY -> envelope.withEvent(json).toJson();
        };
    return (line + "\n").getBytes(UTF_8);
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
