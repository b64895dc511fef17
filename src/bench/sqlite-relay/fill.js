// Creates the relay's database, with notes that have one hashtag each.
// Usage: node fill.js DATABASE COUNT
import { createHash } from "node:crypto";
import { EventRepositorySqlite } from "@nostr-relay/event-repository-sqlite";

// The fewer hashtags there are, the more notes a filter for ten of them has to sort.
const HASHTAGS = 48;
const AUTHORS = 1000;
const CONTENT = "Water finds its level. ".repeat(7);
// Nothing checks the signature of a stored event.
const SIGNATURE = "0".repeat(128);

const [path, count] = process.argv.slice(2);
const repository = new EventRepositorySqlite(path);
await repository.init();

// Plain SQL in one transaction, because the repository would commit each event apart.
const database = repository.getDatabase();
database.pragma("cache_size = 100000");
const insertEvent = database.prepare(`
  INSERT INTO events (id, pubkey, author, created_at, kind, tags, content, sig)
  VALUES (:id, :author, :author, :createdAt, 1, :tags, :content, :sig)`);
const insertTag = database.prepare(`
  INSERT INTO generic_tags (tag, event_id, author, kind, created_at)
  VALUES (:tag, :id, :author, 1, :createdAt)`);
const hash = (text) => createHash("sha256").update(text).digest("hex");
const oldest = Math.floor(Date.now() / 1000) - Number(count);

database.transaction(() => {
  for (let serial = 0; serial < Number(count); serial++) {
    const hashtag = `topic${serial % HASHTAGS}`;
    const note = {
      id: hash(`note ${serial}`),
      author: hash(`author ${serial % AUTHORS}`),
      createdAt: oldest + serial,
    };
    const tags = JSON.stringify([["t", hashtag]]);
    insertEvent.run({ ...note, tags, content: CONTENT, sig: SIGNATURE });
    insertTag.run({ ...note, tag: `t:${hashtag}` });
  }
})();
await repository.destroy();
