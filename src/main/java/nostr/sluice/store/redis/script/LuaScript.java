package nostr.sluice.store.redis.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of the files in {@code lua/}, with the files that it requires put in place. */
public final class LuaScript {
  private static final Pattern REQUIRE = Pattern.compile("require\\(\"(\\w+)\"\\)");

  public static final LuaScript SPEND = new LuaScript("spend");
  public static final LuaScript GIVE_BACK = new LuaScript("give_back");
  public static final LuaScript BALANCE = new LuaScript("balance");
  public static final LuaScript FORGET = new LuaScript("forget");
  public static final LuaScript LEASE = new LuaScript("lease");
  public static final LuaScript JOURNAL = new LuaScript("journal");
  public static final LuaScript PROBE = new LuaScript("probe");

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

  private LuaScript(String name) {
    source = source(name);
    try {
      sha1 =
          HexFormat.of()
              .formatHex(MessageDigest.getInstance("SHA-1").digest(source.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-1", e);
    }
  }

  public Call call(List<String> keys, List<Buffer> args) {
    return new Call(this, keys, args);
  }

  private static String source(String name) {
    try (InputStream in = LuaScript.class.getResourceAsStream("/lua/" + name + ".lua")) {
      return REQUIRE
          .matcher(new String(in.readAllBytes(), UTF_8))
          .replaceAll(
              required ->
                  Matcher.quoteReplacement("(function()\n" + source(required.group(1)) + "end)()"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
