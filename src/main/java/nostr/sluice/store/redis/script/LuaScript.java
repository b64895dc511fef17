package nostr.sluice.store.redis.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The scripts in {@code lua/}, each named as its file, with the files that it requires inlined. */
public enum LuaScript {
  SPEND,
  REFUND,
  BALANCE,
  DELETE_COUNTERS,
  LEASE,
  JOURNAL,
  WRITE_PROBE;

  /** A script with its arguments. If Redis is sharded, all its keys share one hash tag. */
  public record Call(LuaScript script, List<String> keys, List<Buffer> args) {
    /** Sending the source also leaves it in Redis's cache, for the calls that follow. */
    public Request request(boolean withSource) {
      Request request =
          withSource
              ? Request.cmd(Command.EVAL).arg(script.source)
              : Request.cmd(Command.EVALSHA).arg(script.sha1);
      request.arg(keys.size());
      keys.forEach(request::arg);
      args.forEach(request::arg);
      return request;
    }
  }

  private final String source;
  private final String sha1;

  LuaScript() {
    try {
      source = load(name().toLowerCase(Locale.ROOT));
      byte[] digest = MessageDigest.getInstance("SHA-1").digest(source.getBytes(UTF_8));
      sha1 = HexFormat.of().formatHex(digest);
    } catch (IOException | NoSuchAlgorithmException e) {
      throw new IllegalStateException("cannot load the script " + name(), e);
    }
  }

  private static String load(String name) throws IOException {
    try (InputStream in = LuaScript.class.getResourceAsStream("/lua/" + name + ".lua")) {
      String text = new String(in.readAllBytes(), UTF_8);
      Matcher require = Pattern.compile("require\\(\"(\\w+)\"\\)").matcher(text);
      while (require.find()) {
        text = text.replace(require.group(), "(function()\n" + load(require.group(1)) + "end)()");
      }
      return text;
    }
  }
}
