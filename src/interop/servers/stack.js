import { after, before } from "node:test";
import { startNginx } from "./nginx.js";
import { freePorts } from "./process.js";
import { startSluice } from "./sluice.js";

/**
 * Runs a fresh relay, with Sluice and nginx in front if asked, for the enclosing `describe`.
 *
 * `sluice` holds the settings of Sluice's one route, and `groups` those that it names. Under
 * `auth: proxy` the relay runs without NIP-42. Once the tests begin, the result has `url`,
 * where clients connect, `relay`, and `relayUrl`, which leads past the proxies.
 */
export function useStack(relay, { sluice, groups, nginx = false } = {}) {
  const stack = {};
  const proxies = [];

  before(async () => {
    const [relayPort, sluicePort, adminPort, nginxPort] = await freePorts(4);
    stack.url = `ws://127.0.0.1:${nginx ? nginxPort : sluice ? sluicePort : relayPort}`;
    stack.relayUrl = `ws://127.0.0.1:${relayPort}`;
    const authUrl = sluice?.auth === "proxy" ? undefined : stack.url;
    stack.relay = await relay.start({ port: relayPort, authUrl });
    if (sluice) {
      const routes = [
        { name: "main", upstream: stack.relayUrl, public_urls: [stack.url], ...sluice },
      ];
      const trust = nginx ? { client_ip: { trusted_proxies: ["127.0.0.1"] } } : {};
      proxies.push(await startSluice({ port: sluicePort, adminPort, groups, routes, ...trust }));
    }
    if (nginx) {
      proxies.push(await startNginx({ port: nginxPort, sluicePort }));
    }
  });

  after(() => Promise.all([...proxies, stack.relay].map((server) => server?.stop())));

  return stack;
}
