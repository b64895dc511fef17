package nostr.sluice.store.redis;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.ScriptClient;

/** The replicas' journal in Redis, kept by {@code lua/journal.lua}. */
record RedisJournal(ScriptClient scripts) implements ReplicaJournal {
  private static final List<String> KEYS =
      List.of("{journal}:serial", "{journal}:expiry", "{journal}:generation");

  @Override
  public Future<Page> appendAndRead(List<Post> posts, long after) {
    var args = new ArrayList<Object>(List.of(after, PAGE_SIZE));
    posts.forEach(post -> args.addAll(List.of(post.text(), post.ttl().toMillis())));
    return scripts.run(LuaScript.JOURNAL, KEYS, args).map(RedisJournal::parse);
  }

  private static Page parse(Response reply) {
    var entries = new ArrayList<Entry>();
    for (int i = 1; i < reply.size(); i += 2) {
      entries.add(new Entry(reply.get(i).toLong(), reply.get(i + 1).toString()));
    }
    return new Page(reply.get(0).toString(), entries);
  }
}
