package nostr.sluice.release;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.vertx.redis.client.Response;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.testing.RedisServer;

/**
 * All keys of a Redis as text. The first line is the Unix time in ms of the dump. Each other line
 * has a key, its TTL in ms, its type and its values, with tabs between them.
 */
record RedisDump(List<String> lines) {
  /** A Unix time in ms; or a serial number of the journal, which is one with three more digits. */
  private static final Pattern TIME = Pattern.compile("(?<![\\w.])(\\d{13})(\\d{3})?(?![\\w.])");

  private static final String SET_DOUBLES =
      "redis.call('SET', KEYS[1], struct.pack('<' .. string.rep('d', #ARGV), unpack(ARGV)))";

  static RedisDump of(RedisServer redis) {
    var lines = new ArrayList<>(List.of(Long.toString(System.currentTimeMillis())));
    redis.command("KEYS", "*").stream()
        .map(Response::toString)
        .sorted()
        .map(key -> key + "\t" + redis.command("PTTL", key) + "\t" + typeAndValues(redis, key))
        .forEach(lines::add);
    return new RedisDump(lines);
  }

  RedisDump replace(String text, String replacement) {
    return new RedisDump(lines.stream().map(line -> line.replace(text, replacement)).toList());
  }

  /** Writes the keys as if the dump had been made just now. Returns how far each time has moved. */
  Duration restoreInto(RedisServer redis) {
    long shift = System.currentTimeMillis() - Long.parseLong(lines.get(0));
    for (String line : lines.subList(1, lines.size())) {
      List<String> fields = List.of(shifted(line, shift).split("\t", -1));
      String key = fields.get(0);
      Stream<String> command =
          switch (fields.get(2)) {
            case "zset" -> Stream.of("ZADD", key);
            case "doubles" -> Stream.of("EVAL", SET_DOUBLES, "1", key);
            default -> Stream.of("SET", key);
          };
      redis.command(Stream.concat(command, fields.stream().skip(3)).toArray(String[]::new));
      redis.command("PEXPIRE", key, fields.get(1));
    }
    return Duration.ofMillis(shift);
  }

  private static String shifted(String line, long millis) {
    return TIME.matcher(line).replaceAll(time -> (Long.parseLong(time.group(1)) + millis) + "$2");
  }

  private static String typeAndValues(RedisServer redis, String key) {
    var fields = new ArrayList<String>();
    if (redis.command("TYPE", key).toString().equals("zset")) {
      fields.add("zset");
      Response members = redis.command("ZRANGE", key, "0", "-1", "WITHSCORES");
      for (int i = 0; i < members.size(); i += 2) {
        fields.add(plain(members.get(i + 1).toDouble()));
        fields.add(members.get(i).toString());
      }
    } else if (key.contains(":ewma:")) {
      fields.add("doubles");
      DoubleBuffer doubles =
          ByteBuffer.wrap(redis.command("GET", key).toBytes())
              .order(LITTLE_ENDIAN)
              .asDoubleBuffer();
      while (doubles.hasRemaining()) {
        fields.add(plain(doubles.get()));
      }
    } else {
      fields.add("string");
      fields.add(redis.command("GET", key).toString());
    }
    return String.join("\t", fields);
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
