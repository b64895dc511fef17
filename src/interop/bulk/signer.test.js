import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { encrypt, getConversationKey } from "nostr-tools/nip44";
import { BunkerSigner } from "nostr-tools/nip46";
import { generateSecretKey, getPublicKey } from "nostr-tools/pure";
import { Database } from "../rust-nostr/index.js";
import { useStack } from "../servers/stack.js";
import { forEachConcurrently } from "./concurrency.js";
import { startSigner } from "./ndk-signer.js";
import { openPool } from "./pool.js";
import { sizes, TIMEOUT } from "./sizes.js";

const AT_A_TIME = 20;

describe("NIP-46 between nostr-tools and NDK's signer, with the default limits", () => {
  const stack = useStack(new Database().asRelay(), { sluice: {} });

  // A client that opens an inbox has each message decrypted. Both ends have the same address.
  it(`answers all ${sizes.signerRequests} requests, ${AT_A_TIME} at a time`, TIMEOUT, async (t) => {
    const [userKey, friendKey] = [generateSecretKey(), generateSecretKey()];
    const [user, friend] = [getPublicKey(userKey), getPublicKey(friendKey)];
    await startSigner(stack.url, userKey);
    const bunker = { pubkey: user, relays: [stack.url], secret: null };
    const client = BunkerSigner.fromBunker(generateSecretKey(), bunker, { pool: openPool(t) });
    await client.connect();

    const conversation = getConversationKey(friendKey, user);
    const texts = Array.from({ length: sizes.signerRequests }, (_, serial) => `Message ${serial}`);
    await forEachConcurrently(texts, AT_A_TIME, async (text) => {
      assert.equal(await client.nip44Decrypt(friend, encrypt(text, conversation)), text);
    });
  });
});
