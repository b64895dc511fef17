package nostr.sluice.demo;

import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Sends a polite client, a flooder and a wave of spam through the proxy, and prints what each
 * really got.
 */
public record FloodDemo(Vertx vertx, String url, DemoRelay relay, PrintWriter out) {
  public void run() throws IOException, InterruptedException {
    WebSocketClient client = vertx.createWebSocketClient();
    var polite = new DemoClient(client, url, "192.0.2.1");
    var flooder = new DemoClient(client, url, "198.51.100.66");

    out.printf("Sluice is at %s, with the preset spam, in front of a tiny relay.%n", url);
    report("A polite client publishes 5 notes", polite.publish(5, polite::note));
    report("A flooder publishes 1000 notes at once", flooder.publish(1000, flooder::note));
    report("20 addresses send 1000 near-identical notes, each under a new key", wave(client));
    report("The polite client publishes 5 more", polite.publish(5, polite::note));
    out.printf("%nThe relay saw %d of the 2010 notes.%n", relay.eventsReceived());
    client.close().await();
  }

  private List<JsonArray> wave(WebSocketClient client) throws IOException, InterruptedException {
    var answers = new ArrayList<JsonArray>();
    for (int host = 101; host <= 120; host++) {
      var spammer = new DemoClient(client, url, "203.0.113." + host);
      answers.addAll(spammer.publish(50, spammer::spam));
    }
    return answers;
  }

  private void report(String what, List<JsonArray> answers) {
    List<JsonArray> refusals = answers.stream().filter(answer -> !answer.getBoolean(2)).toList();
    out.printf(
        "%n%s: %d accepted, %d refused.%n",
        what, answers.size() - refusals.size(), refusals.size());
    JsonArray sample = refusals.isEmpty() ? answers.get(0) : refusals.get(0);
    out.println("  " + sample.encode().replaceFirst("([0-9a-f]{8})[0-9a-f]{56}", "$1..."));
  }
}
