package nostr.sluice.replay.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Verb;
import nostr.sluice.replay.input.ExportSummary.BadLineCause;

/** Turns each line into the message that a client would have sent, or else into a bad line. */
record EventLineParser(EventSorter events, BadLines badLines) {
  private static final JsonFactory JSON = new JsonFactory();

  /** All that comes before the event: the verb, and a subscription's id if a relay sent it. */
  private static final Pattern ENVELOPE =
      Pattern.compile(
          "\\[\\s*\"EVENT\"\\s*,\\s*(?:\"(?:[^\"\\\\]|\\\\.){0,256}\"\\s*,\\s*)?(?=\\{)");

  /** Nostr began in 2020. A bound that moved with today's date would change old reports. */
  private static final long EARLIEST = Instant.parse("2020-01-01T00:00:00Z").getEpochSecond();

  private static final long TOO_LATE = Instant.parse("2100-01-01T00:00:00Z").getEpochSecond();

  /** A blank line is neither. */
  void parse(long number, String line) throws ScratchFileException {
    // Joined files have byte-order marks inside.
    String text = line.substring(line.startsWith("\uFEFF") ? 1 : 0).strip();
    if (text.isEmpty()) {
      return;
    }
    byte[] message = asMessage(text).getBytes(UTF_8);
    ClientMessage parsed = ClientMessage.parse(message);
    if (!(parsed instanceof ClientMessage.WithEvent event)) {
      badLines.add(number, whyNoEvent(text, parsed));
    } else if (event.createdAt() < EARLIEST || event.createdAt() >= TOO_LATE) {
      badLines.add(
          number, event.flaw().orElse("created_at is not a second in the years 2020 to 2099"));
    } else {
      events.add(new EventLine(event.createdAt(), event.id(), number, message.length), message);
    }
  }

  /** Empty if the line has neither form of an event. */
  private static String asMessage(String text) {
    if (text.startsWith("{")) {
      return "[\"EVENT\"," + text + "]";
    }
    Matcher envelope = ENVELOPE.matcher(text);
    return envelope.lookingAt() ? "[\"EVENT\"," + text.substring(envelope.end()) : "";
  }

  private static String whyNoEvent(String text, ClientMessage parsed) {
    if (!isOneJsonValue(text)) {
      return BadLineCause.NOT_JSON;
    }
    return parsed instanceof ClientMessage.Malformed malformed && parsed.verb() == Verb.EVENT
        ? malformed.flaw()
        : BadLineCause.NOT_AN_EVENT;
  }

  private static boolean isOneJsonValue(String text) {
    try (JsonParser json = JSON.createParser(text)) {
      return json.nextToken() != null && json.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }
}
