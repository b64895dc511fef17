import { finalizeEvent, generateSecretKey, getPublicKey } from "nostr-tools/pure";

export const Kind = { PROFILE: 0, NOTE: 1, DIRECT_MESSAGE: 4, REACTION: 7 };

/** Options for `it`: a lost answer fails its test instead of hanging the run. */
export const TIMEOUT = { timeout: 90_000 };

/** A signed event, by a new author unless `key` is given. */
export function event({
  kind = Kind.NOTE,
  tags = [],
  content = "",
  key = generateSecretKey(),
} = {}) {
  return finalizeEvent({ kind, tags, content, created_at: Math.floor(Date.now() / 1000) }, key);
}

export function inboxOf(key) {
  return { kinds: [Kind.DIRECT_MESSAGE], "#p": [getPublicKey(key)] };
}

/** A connection that closes when the test `t` ends. */
export async function connect(t, client, url, options) {
  const connection = await client.connect(url, options);
  t.after(() => connection.close());
  return connection;
}

/** The content of the stored events that match, and how the relay ended the list. */
export async function query(connection, filter) {
  const contents = [];
  const end = await connection.subscribe(filter, (found) => contents.push(found.content));
  return { contents: contents.toSorted(), end };
}

/** A connection that has answered a challenge with `key`, and the answer to its AUTH. */
export async function signIn(t, client, url, key) {
  const connection = await connect(t, client, url, { key });
  // Some relays send a challenge only when asked for something private.
  await query(connection, { ...inboxOf(key), limit: 1 });
  const answer = await connection.authentication();
  // NDK answers a repeated challenge too, and at that OK sends its unanswered events again.
  // After one more round trip, no such OK is on its way.
  await query(connection, { authors: [getPublicKey(key)], kinds: [Kind.PROFILE], limit: 1 });
  return { connection, answer };
}
