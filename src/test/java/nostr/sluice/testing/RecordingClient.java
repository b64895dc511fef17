package nostr.sluice.testing;

import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** A client that publishes without waiting, and notes every answer until its connection ends. */
public final class RecordingClient implements AutoCloseable {
  private final TestSocket socket;
  private final List<String> published = new CopyOnWriteArrayList<>();
  private final Queue<JsonArray> answers = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<String> end = new CompletableFuture<>();

  public RecordingClient(TestSocket socket) {
    this.socket = socket;
    var reader = new Thread(this::read, "recording-client");
    reader.setDaemon(true);
    reader.start();
  }

  public void publish(List<String> events) {
    published.addAll(events);
    socket.send(events);
  }

  public void send(String message) {
    socket.send(message);
  }

  public List<String> published() {
    return published;
  }

  /** The ids in its OKs, once for each. */
  public List<String> acknowledged() {
    return answers.stream()
        .filter(answer -> answer.getString(0).equals("OK"))
        .map(answer -> answer.getString(1))
        .toList();
  }

  /** The {@link NostrMessages#outcome} of each answer. */
  public Map<String, Integer> outcomes() {
    return NostrMessages.outcomes(answers.stream().map(JsonArray::encode).toList());
  }

  /** Waits for as many OKs as it has published events, or for its end. */
  public void awaitAnswers() {
    await().until(() -> end.isDone() || acknowledged().size() >= published.size());
  }

  /** Gives the close frame's code and reason, or "1006" without one. */
  public CompletableFuture<String> end() {
    return end;
  }

  @Override
  public void close() {
    socket.close();
  }

  private void read() {
    try (socket) {
      Frame message = socket.nextMessage();
      for (; message.opcode() != Frame.CLOSE; message = socket.nextMessage()) {
        answers.add(new JsonArray(message.asText()));
      }
      end.complete(message.asClose());
    } catch (UncheckedIOException broken) {
      end.complete("1006");
    }
  }
}
