package nostr.sluice.store.redis;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.spend.ScriptClient;

/** The journal by {@code lua/journal.lua}. */
record RedisJournal(ScriptClient scripts) implements ReplicaJournal {
  private static final List<String> KEYS =
      List.of("{journal}:serial", "{journal}:expiry", "{journal}:generation");

  @Override
  public Future<Page> exchange(List<Post> posts, long after) {
    var args = new ArrayList<Object>(List.of(after, PAGE));
    posts.forEach(post -> args.addAll(List.of(post.text(), post.ttl().toMillis())));
    return scripts
        .run(LuaScript.JOURNAL, KEYS, args)
        .map(
            reply ->
                new Page(
                    reply.get(0).toString(),
                    IntStream.range(0, reply.size() / 2)
                        .mapToObj(
                            i ->
                                new Entry(
                                    reply.get(2 * i + 1).toLong(), reply.get(2 * i + 2).toString()))
                        .toList()));
  }
}
