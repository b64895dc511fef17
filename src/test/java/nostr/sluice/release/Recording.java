package nostr.sluice.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;

/** The folder with what one release was given, and what it wrote and answered. */
record Recording(String release) {
  private static final Path ROOT = Path.of("src/test/resources/releases").toAbsolutePath();

  static List<Recording> all() throws IOException {
    try (Stream<Path> entries = Files.list(ROOT)) {
      return entries
          .filter(Files::isDirectory)
          .map(folder -> new Recording(folder.getFileName().toString()))
          .toList();
    }
  }

  Path file(String name) {
    return ROOT.resolve(release).resolve(name);
  }

  Path input(String name) {
    return file("inputs").resolve(name);
  }

  List<String> lines(String name) throws IOException {
    return Files.readAllLines(file(name));
  }

  /** A config among the inputs, pointed at these servers. */
  String config(String name, TestRelay relay, RedisServer redis) throws IOException {
    return Files.readString(input(name))
        .replace("${RELAY}", relay.url())
        .replace("${REDIS}", redis.url())
        .replace("${INPUTS}", file("inputs").toString());
  }
}
