import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Relay, RelayManagement } from "applesauce-relay";
import { finalizeEvent, generateSecretKey, getPublicKey } from "nostr-tools/pure";
import { connect } from "../clients/nostr-tools.js";
import { useStack } from "../servers/stack.js";

/** applesauce manages, through NIP-86, a relay that knows nothing of it. */
export function checkManagement(relay) {
  describe("with managers", () => {
    const [manager, member] = [generateSecretKey(), generateSecretKey()];
    const pubkey = getPublicKey(member);
    const stack = useStack(relay, {
      sluice: { managers: ["admins"], writers: [] },
      groups: { admins: { pubkeys: [getPublicKey(manager)] } },
    });
    const managing = (key) =>
      new RelayManagement(new Relay(stack.url), {
        signEvent: (draft) => finalizeEvent(draft, key),
      });

    async function publish(from = "127.0.0.2") {
      const client = await connect(stack.url, { from });
      const created_at = Math.floor(Date.now() / 1000);
      const note = { kind: 1, created_at, tags: [], content: `${Math.random()}` };
      return client.publish(finalizeEvent(note, member)).finally(client.close);
    }

    it("applesauce allows and bans keys, kinds and addresses", async () => {
      const api = managing(manager);
      assert.ok((await api.supportedMethods()).includes("banpubkey"));
      assert.match(await publish(), /^(restricted|auth-required):/);

      await api.allowPubkey(pubkey, "paid");
      assert.deepEqual(await api.listAllowedPubkeys(), [{ pubkey, reason: "paid" }]);
      assert.equal(await publish(), "OK");

      await api.disallowKind(1);
      assert.equal(await publish(), "blocked: this kind is banned");
      await api.allowKind(1);
      assert.deepEqual(await api.listAllowedKinds(), [1]);

      await api.blockIp("127.0.0.3", "scraper");
      assert.deepEqual(await api.listBlockedIps(), [{ ip: "127.0.0.3", reason: "scraper" }]);
      await assert.rejects(publish("127.0.0.3"));
      await api.unblockIp("127.0.0.3");
      assert.equal(await publish("127.0.0.3"), "OK");

      await api.banPubkey(pubkey, "spam");
      assert.equal(await publish(), "blocked: this key is banned");
      assert.deepEqual(await api.listBannedPubkeys(), [{ pubkey, reason: "spam" }]);
    });

    it("the same call passes twice at once, since each has its own signature", async () => {
      const api = managing(manager);
      const [first, second] = await Promise.all([api.listBlockedIps(), api.listBlockedIps()]);
      assert.deepEqual(first, second);
    });

    it("another key is turned away", () =>
      assert.rejects(managing(member).allowPubkey(pubkey), { statusCode: 401 }));
  });
}
