package nostr.sluice.plugin;

import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.idOf;
import static nostr.sluice.testing.NostrMessages.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Sluice in front of a relay, a client, and a plugin to switch on. */
abstract class PluginFixture {
  /** Does what an event's content says, and notes its own pid and each line in files. */
  static final String SCRIPT =
      """
      #!/bin/sh
      cd "$(dirname "$0")"
      [ -e broken ] && exit 4
      echo $$ >>pids
      say() { printf '{"id":"%s","action":"%s","msg":"%s"}\\n' "$id" "$1" "$2"; }
      while read -r line; do
        printf '%s\\n' "$line" >>lines
        id=${line#*'"id":"'}
        id=${id%%'"'*}
        [ -e broken ] && exit 4
        [ -n "$spoilt" ] && continue
        case $line in
          *'Sluice checks'*) [ -e picky ] && exit 5; say accept ;;
          *do-ignore*) ;;
          *then-end*) say accept; exit 3 ;;
          *then-ignore*) say accept; spoilt=yes ;;
          *then-repeat*) say accept; say accept ;;
          *do-reject*) say reject "${1:-no thanks}" ;;
          *do-prefix*) say reject 'pow: more work' ;;
          *do-shadow*) say shadowReject ;;
          *do-chat*) echo thinking; echo; say accept ;;
          *do-wait*) until [ -e go ]; do sleep 0.05; done; say accept ;;
          *do-crash*) exit 3 ;;
          *do-hang*) trap '' TERM; sleep 600 & echo $! >>pids; wait ;;
          *do-babble*) yes ;;
          *do-ramble*) yes | tr -d '\\n' ;;
          *do-mistake*) id=other; say accept ;;
          *do-invent*) say perhaps ;;
          *) say accept ;;
        esac
      done
      """;

  static final String DOWN = "error: write policy unavailable; retry in 1s";
  static final String FAILED = "error: write policy failed on this event; retry in 1s";

  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.limiting(relay);
  @AutoClose final TestSocket client = sluice.connectFrom("192.0.2.7");
  final Signer alice = Signer.random();
  Path script;
  private int serial;

  @BeforeEach
  void writeScript() throws IOException {
    script = Files.writeString(folder.resolve("plugin"), SCRIPT);
    assertThat(script.toFile().setExecutable(true)).isTrue();
  }

  void route(String... settings) {
    assertThat(sluice.reload(TestSluice.config(relay, settings))).isTrue();
  }

  void plugin(String settings) {
    route("limits: []", "plugin: { command: [%s], %s }".formatted(script, settings));
  }

  String saying(String content) {
    return event(alice.sign(1, Instant.now(), List.of(), content + " " + serial++));
  }

  List<String> noted(String file) throws IOException {
    return Files.exists(folder.resolve(file))
        ? Files.readAllLines(folder.resolve(file))
        : List.of();
  }

  /** An orphan stays a zombie, which has no command, where nothing reaps it. */
  static boolean runs(String pid) {
    return ProcessHandle.of(Long.parseLong(pid))
        .flatMap(process -> process.info().command())
        .isPresent();
  }

  void awaitRejection(String reason) {
    String event = saying("do-reject");
    await().until(() -> client.ask(event).equals(refused(event, reason)));
  }

  /** Returns when the plugin has an event that it answers only after {@link #release}. */
  String occupy(TestSocket sender) {
    String event = saying("do-wait");
    sender.send(event);
    await().until(() -> String.join("", noted("lines")).contains(idOf(event)));
    return event;
  }

  void release() throws IOException {
    Files.createFile(folder.resolve("go"));
  }
}
