package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Event;
import nostr.sluice.replay.ExportFixture;
import nostr.sluice.testing.NostrMessages;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayCommandTest extends ExportFixture {
  private static final String TWO_ROUTES =
      """
      admin: { token: '${NOT_SET}' }
      routes:
        - name: strict
          path: /strict
          upstream: ws://127.0.0.1:7777
          limits:
            - { name: notes, type: event, per: author, rate: 1/min }
            - { name: per-ip, type: event, per: ip, rate: 1/min }
        - { name: open, upstream: 'ws://127.0.0.1:7778', limits: [] }
      """;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir Path folder;

  @Test
  void theTextReportSaysWhatWasRefusedLeftOutAndNotJudged() throws IOException {
    addNotes(ada, 0, 1);
    addText(ada, 1, "too\nsoon");
    lines.add("oops");

    assertThat(replay(bytes(), "--config", config(), "--route", "strict")).isZero();

    assertThat(out.toString())
        .isEqualTo(
            """
            Route       strict
            Events      2, from 2024-05-01T12:00:00Z to 2024-05-01T12:00:01Z
            Left out    duplicates: 0, bad lines: 1
            Signatures  checked
            Admitted    1
            Refused     1 (50.00%)

            rule notes: refuses 1 of 2 (50.00%)
              events, per author: a burst of 1, then 1/min sustained (ewma)
              Refused most:
                      1  author ADA
              Samples:
                line 2, 2024-05-01T12:00:01Z, kind 1, by ADA
                  "too soon"

            Not judged, since an export has no addresses or connections:
              rule per-ip

            Bad lines:
              line 3: it is not one whole JSON value
            """
                .replace("ADA", ada.pubkey()));
    assertThat(err.toString()).hasLineCount(1).contains("warning", "NOT_SET");
  }

  @Test
  void theJsonReportHasTheDocumentedFields() throws IOException {
    Event late = ada.sign(1, START.plusSeconds(1), List.of(), "late");
    addNotes(ada, 0, 1);
    add(late);
    lines.add("oops");

    assertThat(replay(bytes(), "--config", config(), "--route", "strict", "--json")).isZero();

    String expected =
        """
        {"input": {"events": 2, "first": "2024-05-01T12:00:00Z", "last": "2024-05-01T12:00:01Z",
           "signatures_checked": true, "duplicates": 0, "damage": null,
           "bad_lines": [{"cause": "it is not one whole JSON value", "count": 1, "first_lines": [3]}]},
         "route": {"name": "strict", "admitted": 1, "delayed": 0, "refused": 1, "warnings": [],
           "judged": [{"type": "rule", "name": "notes", "shadow": false, "caveats": [],
             "description": "events, per author: a burst of 1, then 1/min sustained (ewma)",
             "counted": 2, "refused": 1, "delayed": 0, "longest_delay_millis": 0, "exact": true,
             "authors": [{"type": "author", "subject": "%1$s", "refused": 1}], "subjects": [],
             "samples": [{"line": 2, "id": "%2$s", "author": "%1$s", "kind": 1, "content": "late",
               "created_at": "2024-05-01T12:00:01Z",
               "reason": "rate-limited: slow down (notes); retry in 32s"}]}],
           "not_judged": [{"type": "rule", "name": "per-ip",
             "reason": "an export has no addresses or connections"}]}}
        """
            .formatted(ada.pubkey(), late.id());
    assertThat(new JsonObject(out.toString())).isEqualTo(new JsonObject(expected));
  }

  @Test
  void itNeedsNoConfigAndReadsGzipFromStandardInput() throws IOException {
    addNotes(ada, 0, 61);
    InputStream real = System.in;
    System.setIn(new ByteArrayInputStream(gzip(bytes())));
    try {
      assertThat(run("-", "--presets", "spam", "--shadow")).isZero();
    } finally {
      System.setIn(real);
    }

    assertThat(out.toString())
        .contains("rule events: only counts; would refuse 1 of 61", "rule copies");
  }

  @Test
  void noVerifyTrustsSignaturesAndSaysSo() throws IOException {
    lines.add(NostrMessages.forged(note(ada, 0).json()));

    assertThat(replay(bytes(), "--verify")).isEqualTo(1);
    assertThat(replay(bytes(), "--no-verify")).isZero();
    assertThat(out.toString()).contains("Signatures  not checked");
  }

  @Test
  void ofSeveralRoutesOneMustBeChosen() throws IOException {
    assertThat(replay(bytes(), "--config", config())).isEqualTo(2);
    assertThat(replay(bytes(), "--config", config(), "--route", "x")).isEqualTo(2);

    assertThat(err.toString())
        .contains("several routes; give --route strict or open", "there is no route x");
  }

  @Test
  void aTruncatedExportGetsItsReportAndFails() throws IOException {
    addNotes(ada, 0, 3);
    byte[] packed = gzip(bytes());

    assertThat(replay(Arrays.copyOf(packed, packed.length - 30))).isEqualTo(1);

    assertThat(out.toString()).contains("Admitted    2", "Only a part was read");
    assertThat(err.toString()).contains("cut short at line 3");
  }

  @Test
  void anExportWithoutEventsFailsAndSaysWhy() throws IOException {
    lines.add("[" + note(ada, 0).json() + "]");

    assertThat(replay(bytes())).isEqualTo(1);
    assertThat(run("none.jsonl")).isEqualTo(1);

    assertThat(out.toString()).isEmpty();
    assertThat(err.toString())
        .contains("no usable event", "line 1: it is neither", "jq -c", "none.jsonl does not exist");
  }

  private String config() throws IOException {
    return Files.writeString(folder.resolve("sluice.yaml"), TWO_ROUTES).toString();
  }

  private int replay(byte[] export, String... options) throws IOException {
    return run(Files.write(folder.resolve("export"), export).toString(), options);
  }

  private int run(String export, String... options) {
    var args = new ArrayList<>(List.of("replay", export));
    args.addAll(List.of(options));
    var sluice = Main.commandLine(Map.of()).setErr(new PrintWriter(err));
    return sluice.setOut(new PrintWriter(out)).execute(args.toArray(String[]::new));
  }
}
