import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { WebSocket, WebSocketServer } from "ws";
import { freePorts } from "../interop/servers/process.js";
import { startSluice } from "../interop/servers/sluice.js";
import { launch, openPage, pageWidth, screenshot, waitForText } from "./browser.js";

const [port, adminPort, relayPort] = await freePorts(3);

const site = createServer();
new WebSocketServer({ server: site }).on("connection", (client) =>
  client.on("message", () => client.send('["NOTICE","heard"]')),
);

let sluice;
let browser;

before(async () => {
  site.listen(relayPort, "127.0.0.1");
  const shadow = { type: "event", action: "shadow" };
  const limits = [
    { ...shadow, name: "kinds", per: "kind", rate: "10/day" },
    { ...shadow, name: "senders", per: "ip", rate: "5000/day", algorithm: "sliding_window" },
    { name: "reads", type: "req", per: "ip", rate: "10/min" },
  ];
  const routes = [{ upstream: `ws://127.0.0.1:${relayPort}`, probe: false, limits }];
  [browser, sluice] = await Promise.all([
    launch(),
    startSluice({ port, adminPort, drain: "0s", routes }),
  ]);
});

after(() => Promise.all([browser?.close(), sluice?.stop(), site.close()]));

/** Sends an event of each kind, and waits until the relay has heard them all. */
async function publish(kinds) {
  const client = new WebSocket(`ws://127.0.0.1:${port}`);
  await once(client, "open");
  let unanswered = kinds.length;
  client.on("message", () => --unanswered || client.close());
  const key = "a".repeat(64);
  for (const kind of kinds) {
    const event = { id: key, pubkey: key, created_at: 1, kind, tags: [], content: "", sig: key };
    client.send(JSON.stringify(["EVENT", event]));
  }
  await once(client, "close");
}

test("each rule with traffic has a chart and a rate, in light, in dark and on a phone", async (t) => {
  const page = await openPage(t, browser, `http://127.0.0.1:${adminPort}/`);
  await waitForText(page, "#routes tr", "kinds");
  assert.equal(await page.locator(".headroom").count(), 0);

  await publish([...Array(60).fill(1), ...Array(7).fill(2)]);
  await waitForText(page, ".headroom", "rate: 60/day, burst: 60 would have spared all 2 subjects.");
  await waitForText(page, ".headroom", "Too few for a 99.9% figure, so flooders are spared too.");
  await waitForText(page, ".headroom", "rate: 67/day would have spared the only subject.");

  await publish(Array.from({ length: 998 }, (_, index) => 1000 + index));
  await waitForText(page, ".headroom", "rate: 7/day, burst: 7 would have spared 99.9% of 1,000");
  const chart = page.getByRole("img", { name: "998 up to 10%; 1 up to 100%; 1 over 400%" });
  assert.equal(await page.locator(".headroom").count(), 2);

  const colours = new Set();
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    for (const bar of [chart.locator("rect").first(), chart.locator("rect").last()]) {
      assert.ok((await bar.boundingBox()).height > 2);
      colours.add(await bar.evaluate((rect) => getComputedStyle(rect).fill));
    }
    await screenshot(page, `headroom-${colorScheme}`);
  }
  assert.equal(colours.size, 4);

  await page.setViewportSize({ width: 320, height: 740 });
  await screenshot(page, "headroom-phone");
  assert.equal(await pageWidth(page), 320);
});
