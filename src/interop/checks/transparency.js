import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { clients } from "../clients/index.js";
import * as nostrTools from "../clients/nostr-tools.js";
import { useStack } from "../servers/stack.js";
import { connect, event, TIMEOUT } from "./client-actions.js";
import { assertWorks, runScenario } from "./client-scenario.js";

const PROXIED = {
  "through Sluice": { sluice: {} },
  "through nginx and Sluice": { sluice: {}, nginx: true },
};

/** Under the default limits, a client cannot tell that Sluice is there. */
export function checkTransparency(relay) {
  const direct = new Map();

  describe("directly", () => {
    const stack = useStack(relay);

    for (const client of clients) {
      it(
        `${client.name} reads NIP-11, publishes, subscribes and authenticates`,
        TIMEOUT,
        async (t) => {
          direct.set(client, await runScenario(t, client, stack.url));
          assertWorks(relay, direct.get(client));
        },
      );
    }
  });

  for (const [setup, proxies] of Object.entries(PROXIED)) {
    describe(setup, () => {
      const stack = useStack(relay, proxies);

      for (const client of clients) {
        it(`${client.name} gets the same answers`, TIMEOUT, async (t) => {
          assert.deepEqual(await runScenario(t, client, stack.url), direct.get(client));
        });
      }

      it("the relay learns the client's address", TIMEOUT, async (t) => {
        const connection = await connect(t, nostrTools, stack.url, { from: "127.0.0.77" });
        assert.equal(await connection.publish(event()), "OK");
        await stack.relay.untilLogged("127.0.0.77");
      });
    });
  }
}
