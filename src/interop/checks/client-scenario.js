import assert from "node:assert/strict";
import { generateSecretKey, getPublicKey } from "nostr-tools/pure";
import { connect, event, inboxOf, Kind, query, signIn } from "./client-actions.js";

const SPECIAL_CHARACTERS = 'quotes " and \\, a line\nbreak, ünïcödé and 🌊';
const LONG = "long ".repeat(12_000);

/** Uses a relay as a client would, and returns every answer. */
export async function runScenario(t, client, url) {
  const [alice, bob] = [generateSecretKey(), generateSecretKey()];
  const writer = await connect(t, client, url);
  const reader = await connect(t, client, url);
  const byAlice = (kind) => ({ kinds: [kind], authors: [getPublicKey(alice)] });
  const answers = {};

  const { name, description, software, version, supported_nips } = await reader.info();
  answers.info = { name, description, software, version, supported_nips };

  const note = event({ key: alice, content: SPECIAL_CHARACTERS });
  answers.note = await writer.publish(note);
  answers.duplicate = await writer.publish(note);
  answers.longNote = await writer.publish(event({ key: alice, content: LONG }));
  // Under a limit per author, Sluice refuses a forgery itself, so only the prefix is the same.
  const forgery = { ...event({ key: alice }), sig: note.sig };
  answers.forgery = (await writer.publish(forgery)).split(":")[0];
  answers.stored = await query(reader, byAlice(Kind.NOTE));

  let deliver;
  const delivered = new Promise((resolve) => (deliver = resolve));
  answers.subscription = await reader.subscribe(byAlice(Kind.REACTION), deliver);
  const like = { kind: Kind.REACTION, tags: [["e", note.id]], content: "+" };
  answers.reaction = await writer.publish(event({ key: alice, ...like }));
  answers.live = (await delivered).content;

  const secret = { kind: Kind.DIRECT_MESSAGE, tags: [["p", getPublicKey(bob)]], content: "psst" };
  answers.directMessage = await writer.publish(event({ key: alice, ...secret }));
  answers.inboxAsStranger = await query(reader, inboxOf(bob));
  const { connection, answer } = await signIn(t, client, url, bob);
  answers.auth = answer;
  answers.inboxAsOwner = await query(connection, inboxOf(bob));

  return answers;
}

/** What every relay must answer, so that two runs cannot agree by failing alike. */
export function assertWorks(relay, answers) {
  assert.equal(answers.info.name, "interop");
  for (const step of ["note", "longNote", "reaction", "directMessage"]) {
    assert.equal(answers[step], "OK", `${step}: ${answers[step]}`);
  }
  assert.equal(answers.forgery, "invalid");
  assert.deepEqual(answers.stored, { contents: [LONG, SPECIAL_CHARACTERS], end: "EOSE" });
  assert.equal(answers.subscription, "EOSE");
  assert.equal(answers.live, "+");
  assert.deepEqual(answers.inboxAsStranger.contents, []);
  assert.equal(answers.auth, relay.authAnswer ?? "OK");
  assert.deepEqual(answers.inboxAsOwner, { contents: ["psst"], end: "EOSE" });
}
