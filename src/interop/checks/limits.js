import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { generateSecretKey } from "nostr-tools/pure";
import { clients } from "../clients/index.js";
import * as nostrTools from "../clients/nostr-tools.js";
import { useStack } from "../servers/stack.js";
import { connect, event, Kind, query, signIn, TIMEOUT } from "./client-actions.js";

function twiceAnHour(name, type, per) {
  return { name, type, per, rate: "2/hour", algorithm: "sliding_window" };
}

function assertLimited(answer, rule) {
  assert.match(answer, new RegExp(`^rate-limited: slow down \\(${rule}\\); retry in 3\\d{3}s$`));
}

/** A refusal reaches the client's own error path, and the message never reaches the relay. */
export function checkRefusals(relay) {
  describe("over a limit", () => {
    const limits = [
      twiceAnHour("notes", "event", "author"),
      twiceAnHour("reads", "req", "connection"),
    ];
    const stack = useStack(relay, { sluice: { limits } });

    for (const client of clients) {
      it(`${client.name} reports an event as rate-limited`, TIMEOUT, async (t) => {
        const writer = await connect(t, client, stack.url);
        const key = generateSecretKey();
        const notes = ["1", "2", "3"].map((content) => event({ key, content }));
        assert.equal(await writer.publish(notes[0]), "OK");
        assert.equal(await writer.publish(notes[1]), "OK");
        assertLimited(await writer.publish(notes[2]), "notes");

        const reader = await connect(t, client, stack.url);
        const stored = await query(reader, { kinds: [Kind.NOTE], authors: [notes[0].pubkey] });
        assert.deepEqual(stored, { contents: ["1", "2"], end: "EOSE" });
      });

      it(
        `${client.name} reports a subscription as rate-limited, and can still publish`,
        TIMEOUT,
        async (t) => {
          const connection = await connect(t, client, stack.url);
          const read = async () => (await query(connection, { ids: [event().id] })).end;
          assert.equal(await read(), "EOSE");
          assert.equal(await read(), "EOSE");
          assertLimited(await read(), "reads");
          assert.equal(await connection.publish(event()), "OK");
        },
      );
    }
  });

  describe("over a limit, behind nginx", () => {
    const limits = [twiceAnHour("addresses", "event", "ip")];
    const stack = useStack(relay, { sluice: { limits }, nginx: true });

    it("each client address has a budget of its own", TIMEOUT, async (t) => {
      const publishFrom = async (from) =>
        (await connect(t, nostrTools, stack.url, { from })).publish(event());
      assert.equal(await publishFrom("127.0.0.2"), "OK");
      assert.equal(await publishFrom("127.0.0.2"), "OK");
      assertLimited(await publishFrom("127.0.0.2"), "addresses");
      assert.equal(await publishFrom("127.0.0.3"), "OK");
    });
  });
}

/** Sluice learns the key from NIP-42. Every event has a new author, so only that key links them. */
export function checkPubkeyLimit(relay, auth) {
  describe(`with auth: ${auth}`, () => {
    const limits = [twiceAnHour("members", "event", "pubkey")];
    const stack = useStack(relay, { sluice: { auth, limits } });
    const expectedAnswer = (auth === "relay" && relay.authAnswer) || "OK";

    for (const client of clients) {
      it(`${client.name} has one budget per key, over all its connections`, TIMEOUT, async (t) => {
        const connectAs = async (key) => {
          const { connection, answer } = await signIn(t, client, stack.url, key);
          assert.equal(answer, expectedAnswer);
          return connection;
        };
        const alice = generateSecretKey();
        const phone = await connectAs(alice);
        const laptop = await connectAs(alice);
        assert.equal(await phone.publish(event()), "OK");
        assert.equal(await laptop.publish(event()), "OK");
        assertLimited(await phone.publish(event()), "members");
        assertLimited(await laptop.publish(event()), "members");

        const bob = await connectAs(generateSecretKey());
        assert.equal(await bob.publish(event()), "OK");
        const anonymous = await connect(t, client, stack.url);
        for (let sent = 0; sent < 3; sent++) {
          assert.equal(await anonymous.publish(event()), "OK");
        }
      });
    }
  });
}
