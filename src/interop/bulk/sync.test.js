import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Database } from "../rust-nostr/index.js";
import { useStack } from "../servers/stack.js";
import { sizes, TIMEOUT } from "./sizes.js";

const total = (counts) => counts.reduce((sum, count) => sum + count);

// A sync reports success even if the relay refused some of it, so the tests count what was stored.

describe("rust-nostr's download, with the default limits", () => {
  const remote = new Database();
  const stack = useStack(remote.asRelay(), { sluice: {} });

  it(`gets all ${total(sizes.syncDown)} events`, TIMEOUT, async () => {
    const authors = await remote.addOldNotes(sizes.syncDown);
    const local = new Database();
    await local.sync(stack.url, "DOWN", authors);
    assert.equal(await local.count(), total(sizes.syncDown));
  });
});

describe("rust-nostr's upload, with the default limits", () => {
  const remote = new Database();
  const stack = useStack(remote.asRelay(), { sluice: {} });

  it(`stores all ${total(sizes.syncUp)} old events of one author`, TIMEOUT, async () => {
    const local = new Database();
    const authors = await local.addOldNotes(sizes.syncUp);
    await local.sync(stack.url, "UP", authors);
    assert.equal(await remote.count(), total(sizes.syncUp));
  });
});
