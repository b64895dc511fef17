import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { event, Kind } from "../checks/client-actions.js";
import { Database } from "../rust-nostr/index.js";
import { useStack } from "../servers/stack.js";
import { forEachConcurrently } from "./concurrency.js";
import { openPool } from "./pool.js";
import { sizes, TIMEOUT } from "./sizes.js";

const AT_A_TIME = 20;

describe("nostr-tools' pool.get, with the default limits", () => {
  const stack = useStack(new Database().asRelay(), { sluice: {} });

  it(`finds all ${sizes.profiles} profiles, ${AT_A_TIME} at a time`, TIMEOUT, async (t) => {
    const profiles = Array.from({ length: sizes.profiles }, () =>
      event({ kind: Kind.PROFILE, content: "{}" }),
    );
    const writer = openPool(t);
    await forEachConcurrently(profiles, AT_A_TIME, (profile) =>
      Promise.all(writer.publish([stack.relayUrl], profile)),
    );

    const reader = openPool(t);
    let found = 0;
    await forEachConcurrently(profiles, AT_A_TIME, async ({ id, pubkey }) => {
      const profile = await reader.get([stack.url], { kinds: [Kind.PROFILE], authors: [pubkey] });
      found += profile?.id === id ? 1 : 0;
    });
    assert.equal(found, sizes.profiles);
  });
});
