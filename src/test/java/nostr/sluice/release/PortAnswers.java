package nostr.sluice.release;

import static nostr.sluice.release.ClientReplies.ADDRESS;
import static nostr.sluice.release.ClientReplies.STRANGER;
import static nostr.sluice.testing.NostrMessages.req;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSocket;

/** Observes both ports of a running Sluice: replies to clients, the API's fields, and metrics. */
final class PortAnswers {
  private static final String TOKEN = "Authorization: Bearer " + RunningSluice.TOKEN;
  private static final Pattern SERIES =
      Pattern.compile("(?m)^((?:sluice|nostr|process)_\\w+)(?:\\{(.*)})? ");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  /** The labels whose values come from the config, or from a histogram's buckets. */
  private static final Set<String> FREE_LABELS = Set.of("route", "relay", "rule", "group", "le");

  private PortAnswers() {}

  static List<String> observe(Build build, Recording recording) throws IOException {
    try (var relay = new TestRelay();
        var redis = RedisServer.start()) {
      return build.serve(
          recording.config("replies.yaml", relay, redis),
          sluice -> {
            await().until(() -> sluice.admin("/readyz").startsWith("200"));
            var seen = new ArrayList<>(ClientReplies.observe(sluice));
            await().until(() -> hasProbesAndGraphs(sluice));
            seen.addAll(adminRoutes(sluice));
            redis.stop();
            seen.addAll(withoutRedis(sluice));
            seen.addAll(metrics(sluice));
            return seen;
          });
    }
  }

  private static boolean hasProbesAndGraphs(RunningSluice sluice) {
    JsonObject status = sluice.api("GET /api/status");
    return !status.getJsonArray("history").isEmpty()
        && JsonFields.withValues(status).stream()
            .noneMatch(field -> field.matches("routes\\[]\\.relay(\\.up)? (null|false)"));
  }

  private static List<String> adminRoutes(RunningSluice sluice) {
    var seen = new ArrayList<String>();
    seen.add("GET /healthz: " + sluice.admin("/healthz"));
    seen.add("GET /readyz: " + sluice.admin("/readyz"));
    seen.add("GET /: " + sluice.admin("/").substring(0, 3));
    seen.addAll(call(sluice, "GET /api/status", ""));
    seen.addAll(call(sluice, "GET /api/limited?limit=20", ""));
    seen.addAll(call(sluice, "GET /api/budget?ip=" + ADDRESS + "&pubkey=" + STRANGER.pubkey(), ""));
    seen.addAll(call(sluice, "DELETE /api/budget?ip=" + ADDRESS, "", TOKEN));
    seen.addAll(
        call(sluice, "POST /api/bans", "{\"ip\":\"203.0.113.7\",\"duration\":\"1hour\"}", TOKEN));
    seen.addAll(call(sluice, "GET /api/budget?ip=203.0.113.7", ""));
    seen.addAll(call(sluice, "GET /api/bans?limit=10", ""));
    seen.addAll(call(sluice, "DELETE /api/bans?ip=203.0.113.7", "", TOKEN));
    seen.addAll(call(sluice, "POST /api/reload", "", TOKEN));
    seen.addAll(call(sluice, "POST /api/reload", ""));
    seen.addAll(call(sluice, "GET /api/budget?ip=wrong", ""));
    seen.addAll(call(sluice, "GET /api/status", "", "Origin: https://example.com"));
    // These two are null without a host name, and outside the packaged program.
    return seen.stream()
        .map(it -> it.replaceFirst("(, (replica|version)) .*", "$1"))
        .distinct()
        .toList();
  }

  private static List<String> withoutRedis(RunningSluice sluice) {
    await().until(() -> sluice.admin("/readyz").startsWith("503"));
    var seen = new ArrayList<String>();
    seen.add("GET /readyz without Redis: " + sluice.admin("/readyz"));
    seen.addAll(call(sluice, "GET /api/budget?ip=" + ADDRESS, ""));
    seen.add("handshake without Redis: " + new Visitor(sluice, "door", "192.0.2.9").handshake());
    try (TestSocket client = new Visitor(sluice, "limited", "192.0.2.9").connect()) {
      seen.add("REQ without Redis: " + client.ask(req("a")));
    }
    return seen;
  }

  /** The status, and the type of each field. */
  private static List<String> call(
      RunningSluice sluice, String request, String body, String... headers) {
    String[] all =
        Stream.concat(
                Stream.of("Host: localhost", "Content-Length: " + body.length()),
                Stream.of(headers))
            .toArray(String[]::new);
    try (TestSocket admin = TestSocket.to("127.0.0.1", sluice.adminAddress().port())) {
      admin.request(request + " HTTP/1.1", all).write(body).readHead();
      String answer = request.replaceFirst("\\?.*", "") + ": " + admin.head().status() + ", ";
      return JsonFields.withTypes(new JsonObject(admin.body())).stream()
          .map(answer::concat)
          .toList();
    }
  }

  /** Each metric with its labels' names, and each fixed value of a label. */
  private static List<String> metrics(RunningSluice sluice) {
    return SERIES
        .matcher(sluice.admin("/metrics"))
        .results()
        .flatMap(series -> describe(series.group(1), String.valueOf(series.group(2))))
        .distinct()
        .sorted()
        .toList();
  }

  private static Stream<String> describe(String metric, String labels) {
    List<String> names = LABEL.matcher(labels).results().map(label -> label.group(1)).toList();
    Stream<String> values =
        LABEL
            .matcher(labels)
            .results()
            .filter(label -> !FREE_LABELS.contains(label.group(1)))
            .map(label -> "metric " + metric + " " + label.group());
    return Stream.concat(Stream.of("metric " + metric + " " + names), values);
  }
}
