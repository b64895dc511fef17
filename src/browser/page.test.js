import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { WebSocket, WebSocketServer } from "ws";
import { freePorts } from "../interop/servers/process.js";
import { startSluice } from "../interop/servers/sluice.js";
import { launch, openPage, press, screenshot, waitForText } from "./browser.js";
import { MARKUP, settingsWithToken, TOKEN } from "./fixtures.js";

const [port, adminPort, relayPort] = await freePorts(3);
const PAGE = `http://127.0.0.1:${adminPort}/`;

// The relay answers every message as a REQ. Its plain HTTP is a page of another origin.
const site = createServer((_, response) => response.end("another site"));
new WebSocketServer({ server: site }).on("connection", (client) =>
  client.on("message", (text) => {
    const eose = JSON.stringify(["EOSE", JSON.parse(text)[1]]);
    setTimeout(() => client.send(eose), text.includes("slow") ? 300 : 0);
  }),
);

let sluice;
let browser;

before(async () => {
  site.listen(relayPort, "127.0.0.1");
  const limits = [
    { name: "reads", type: "req", per: "ip", rate: "3/hour", algorithm: "sliding_window" },
    { name: "trial", type: "req", per: "subnet", rate: "5/hour", action: "shadow" },
  ];
  browser = await launch();
  sluice = await startSluice({
    ...settingsWithToken(port, adminPort),
    groups: { friends: { ips: ["192.0.2.0/24"] } },
    routes: [
      { name: "main", path: "/main", upstream: `ws://127.0.0.1:${relayPort}`, limits, queue: true },
      { name: "gone", upstream: `ws://127.0.0.1:${(await freePorts(1))[0]}`, limits: [] },
    ],
  });
});

after(() => Promise.all([browser?.close(), sluice?.stop(), site.close()]));

/** Sends REQs from this address, and waits for their answers. */
async function read(address, count, filter = {}) {
  const client = new WebSocket(`ws://127.0.0.1:${port}/main`, {
    headers: { "X-Forwarded-For": address },
  });
  await once(client, "open");
  for (let i = 0; i < count; i++) {
    client.send(JSON.stringify(["REQ", `${i}${MARKUP}`, filter]));
    await once(client, "message");
  }
  client.close();
}

test("it follows the traffic, the rules and the relays without a reload", async (t) => {
  const page = await openPage(t, browser, PAGE);
  await waitForText(page, "#limited", "No rule has refused anyone");
  await waitForText(page, "#health .good", "Relay main is up");
  await waitForText(page, "#health .bad", "Relay gone is down");

  await read("192.0.2.7", 12);

  await waitForText(page, "#limited tr", /192\.0\.2\.7.*main: reads.*9/);
  await waitForText(page, "#shadow tr", /subnet 192\.0\.2\.0\/24.*main: trial.*7/);
  await waitForText(page, "#routes tr", /reads REQs, per ip: a burst of 3, .*39$/);
  await waitForText(page, "[aria-label=Refused]", /9 limited.*peak (?!0$)/);
  await screenshot(page, "two-routes");
});

test("it names who uses the relay's time, with the shape of the filter", async (t) => {
  const page = await openPage(t, browser, PAGE);

  await read("192.0.2.20", 1, { "#t": ["slow", MARKUP], [MARKUP]: 1 });

  await waitForText(page, "#readers tr", /192\.0\.2\.20.*1 reads.* for REQ \{#t: 2, other\}/);
  await waitForText(page, "#routes", /Queue: reads take turns per ip.* Waiting now: 0 /);
});

test("a look-up shows groups and budgets, and a reset refills them", async (t) => {
  await read("192.0.2.8", 4);
  const page = await openPage(t, browser, `${PAGE}#token=${TOKEN}`);
  await page.getByLabel("Address or key").fill(" 192.0.2.8 ");
  await press(page, "Look up");
  await waitForText(page, "#budget", /friends.*reads.*passes in .*0 of 3/);

  await press(page, "Reset");
  await waitForText(page, "#budget", "Unused: reads");

  await page.getByLabel("Address or key").fill("192.0.2");
  await press(page, "Look up");
  await waitForText(page, "#budget", "ip is not an address");
});

test("a ban asks for the token, turns the address away, and can be lifted", async (t) => {
  const page = await openPage(t, browser, PAGE);
  await page.getByLabel("Address to ban").fill("198.51.100.66");
  await press(page, "Ban");
  await page.locator("#token input").fill("wrong ✗");
  await press(page, "Unlock");
  await waitForText(page, "#token output", "the token is wrong");
  await page.locator("#token input").fill(TOKEN);
  await press(page, "Unlock");

  await waitForText(page, "#bans tr", "198.51.100.66");
  await assert.rejects(read("198.51.100.66", 1), /Unexpected server response: 4/);

  await press(page, "Unban");
  await waitForText(page, "#bans", "Nobody is banned");
  await read("198.51.100.66", 1);
});

test("markup in any text of the API stays text", async (t) => {
  const page = await openPage(t, browser, PAGE);
  // Only a text can hold markup, so the answer is swapped on its way to the page.
  const rules = [{ route: MARKUP, name: MARKUP }];
  const subject = {
    type: "author",
    subject: MARKUP,
    from: MARKUP,
    refusals: 1,
    last: new Date(),
    rules,
  };
  await page.route("**/api/limited*", (route) =>
    route.fulfill({ json: { limited: [subject], shadow: [{ ...subject, type: "content" }] } }),
  );

  await waitForText(page, "#limited", `${MARKUP} from ${MARKUP}`);
  await waitForText(page, "#shadow", `text ${MARKUP} from`);
  assert.equal(await page.locator("main img").count(), 0);
});

test("a page of another origin can neither read, nor ban, nor frame it", async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(`http://127.0.0.1:${relayPort}/`);
  const outcome = (path, options) =>
    page.evaluate(
      ([url, options]) =>
        fetch(url, options).then(
          () => "answered",
          () => "refused",
        ),
      [PAGE + path, options],
    );

  assert.equal(await outcome("api/limited"), "refused");
  assert.equal(await outcome("metrics"), "refused");
  const ban = { method: "POST", headers: { Authorization: `Bearer ${TOKEN}` } };
  assert.equal(await outcome("api/bans?ip=203.0.113.1&duration=1h", ban), "refused");
  await read("203.0.113.1", 1);

  await page.setContent(`<iframe src="${PAGE}"></iframe>`);
  assert.notEqual(await page.frames()[1].title(), "Sluice");
});

test("it names a front that sends no address, with the remedy", async (t) => {
  const page = await openPage(t, browser, PAGE);
  await waitForText(page, "#health .good", "Relay main is up");
  assert.equal(await page.locator("#warnings").isVisible(), false);

  const client = new WebSocket(`ws://127.0.0.1:${port}/main`);
  await once(client, "open");
  client.close();

  await waitForText(
    page,
    "#warnings li",
    /127\.0\.0\.1 .* sends no address .* Make it set that header/,
  );
  await screenshot(page, "warning");
});

test("it says so when Sluice has stopped answering", async (t) => {
  const page = await openPage(t, browser, PAGE);
  await waitForText(page, "#health", "Ready");

  await sluice.stop();

  await waitForText(page, "#trouble", "Sluice does not answer");
});
