package nostr.sluice.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import nostr.sluice.nostr.Signer;

/** A write-policy plugin in sh, which rejects each event that has the word "forbidden" in it. */
public final class PluginScript {
  private PluginScript() {}

  /** Returns a route's setting for it. Each process adds its id to the file {@code pids}. */
  public static String in(Path folder) throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("plugin.sh"),
            """
            echo $$ >>'%s'
            while read -r line; do
              id=${line#*'"id":"'}
              case $line in *forbidden*) action=reject ;; *) action=accept ;; esac
              echo '{"id":"'"${id%%%%'"'*}"'","action":"'$action'"}'
            done
            """
                .formatted(folder.resolve("pids")));
    return "plugin: { command: [sh, '%s'], timeout: 20s }".formatted(script);
  }

  public static String forbiddenNote() {
    return NostrMessages.event(Signer.random().sign(1, Instant.now(), List.of(), "forbidden"));
  }

  public static long running(Path folder) throws IOException {
    return Files.readAllLines(folder.resolve("pids")).stream()
        .filter(pid -> ProcessHandle.of(Long.parseLong(pid)).isPresent())
        .count();
  }
}
