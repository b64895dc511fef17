package nostr.sluice.release;

import static java.time.Duration.ofDays;
import static nostr.sluice.release.Visitor.steady;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestSocket;

/** Provokes each sort of refusal from the routes of {@code replies.yaml}, and notes the answers. */
final class ClientReplies {
  static final String ADDRESS = "192.0.2.1";
  static final Signer STRANGER = Signer.parse("2".repeat(64));
  private static final Signer MEMBER = Signer.parse("0".repeat(63) + "2");
  private static final String COUNT = "[\"COUNT\",\"a\",{}]";
  private static final String TWO_FILTERS = "[\"REQ\",\"a\",{},{}]";

  private final RunningSluice sluice;
  private final List<String> seen = new ArrayList<>();

  private ClientReplies(RunningSluice sluice) {
    this.sluice = sluice;
  }

  static List<String> observe(RunningSluice sluice) {
    var replies = new ClientReplies(sluice);
    replies.rates();
    replies.invalidMessages();
    replies.access();
    replies.caps();
    replies.connectionCaps();
    replies.relayDocuments();
    return replies.seen;
  }

  private void rates() {
    ask("within a rate", "limited", req("a"));
    ask("EVENT over a rate", "limited", note(STRANGER));
    ask("AUTH over a rate", "limited", auth(STRANGER, "challenge"));
    ask("REQ over a rate", "limited", req("a"));
    ask("COUNT over a rate", "limited", COUNT);
    ask("NEG-OPEN over a rate", "limited", negOpen("a"));
    ask("unknown verb over a rate", "limited", "[\"HELLO\"]");
    ask("over a shadow rule", "open", req("a"), req("b"));
    ask("cost over the burst", "costly", TWO_FILTERS);
    seen.add("handshake within a rate: " + visitor("door").handshake());
    seen.add("handshake over a rate: " + visitor("door").handshake());
    seen.add("HTTP over a rate: " + visitor("door").get());
    seen.add("no route: " + visitor("nowhere").handshake());
  }

  private void invalidMessages() {
    ask("not JSON", "open", "hello");
    ask("verb in lower case", "open", "[\"req\",\"a\",{}]");
    ask("kind as text", "open", note(STRANGER).replace("\"kind\":1", "\"kind\":\"1\""));
    ask("repeated field", "open", note(STRANGER).replace("\"kind\":1", "\"kind\":1,\"kind\":1"));
    ask("forged event", "authors", forged(note(STRANGER)));
    ask("rejected by a plugin", "plugged", note(STRANGER));
  }

  private void access() {
    seen.add("blocked address: " + new Visitor(sluice, "blocking", "203.0.113.7").handshake());
    ask("blocked author", "blocking", note(MEMBER));
    try (TestSocket client = visitor("private").connect()) {
      client.next();
      seen.add("anonymous reader: " + client.ask(req("a")));
      seen.add("anonymous writer: " + steady(client.ask(note(STRANGER))));
      seen.add("wrong challenge: " + steady(client.ask(auth(STRANGER, "wrong"))));
    }
    try (TestSocket client = visitor("private").connectAs(STRANGER)) {
      seen.add("unlisted reader: " + client.ask(req("a")));
      seen.add("unlisted writer: " + steady(client.ask(note(STRANGER))));
    }
    try (TestSocket client = visitor("private").connectAs(MEMBER)) {
      seen.add("listed reader: " + client.ask(req("a")));
    }
  }

  private void caps() {
    Instant now = Instant.now();
    List<String> tag = List.of("t", "tea");
    ask("subscriptions", "capped", req("a"), req("b"));
    ask("neg_sessions", "capped", negOpen("a"), negOpen("b"));
    ask("filters", "capped", TWO_FILTERS);
    ask("filter_values", "capped", "[\"REQ\",\"a\",{\"kinds\":[1,2]}]");
    ask("event_tags", "capped", event(STRANGER.sign(1, now, List.of(tag, tag), "")));
    ask("content_length", "capped", event(STRANGER.sign(1, now, List.of(), "a".repeat(21))));
    ask("future_skew", "capped", event(STRANGER.sign(1, now.plus(ofDays(1)), List.of(), "")));
    ask("past_skew", "capped", event(STRANGER.sign(1, now.minus(ofDays(1)), List.of(), "")));
    ask("except_kinds", "capped", event(STRANGER, 4));
    ask("min_pow", "mined", event(STRANGER.sign(1, Instant.EPOCH, List.of(), "")));
    try (TestSocket client = visitor("capped").connect()) {
      seen.add("message_bytes: " + client.ask(req("a".repeat(1000))) + ", " + client.nextClose());
    }
  }

  private void connectionCaps() {
    TestSocket first = visitor("full").connect();
    try (first) {
      seen.add("connections_per_ip: " + visitor("full").handshake());
      TestSocket second = new Visitor(sluice, "full", "192.0.2.2").connect();
      try (second) {
        seen.add("connections: " + new Visitor(sluice, "full", "192.0.2.3").handshake());
      }
    }
    try (TestSocket client = new Visitor(sluice, "open", "192.0.2.4").connect()) {
      client.ask(req("a"));
      sluice.api("POST /api/bans?duration=2hour&ip=192.0.2.4");
      seen.add("banned while connected: " + steady(client.next() + ", " + client.nextClose()));
    }
  }

  private void relayDocuments() {
    for (String route : List.of("authors", "capped", "mined", "private")) {
      try (TestSocket client = sluice.openSocket()) {
        client.request("GET /" + route + " HTTP/1.1", "Accept: application/nostr+json").readHead();
        JsonFields.withValues(new JsonObject(client.body()))
            .forEach(field -> seen.add("NIP-11 of " + route + ": " + field));
      }
    }
  }

  /** Notes the answer to the last message. */
  private void ask(String label, String route, String... messages) {
    try (TestSocket client = visitor(route).connect()) {
      String answer = "";
      for (String message : messages) {
        answer = client.ask(message);
      }
      seen.add(label + ": " + steady(answer));
    }
  }

  private Visitor visitor(String route) {
    return new Visitor(sluice, route, ADDRESS);
  }

  private static String negOpen(String id) {
    return "[\"NEG-OPEN\",\"" + id + "\",{},\"61\"]";
  }
}
