import assert from "node:assert/strict";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { WebSocket, WebSocketServer } from "ws";
import { freePorts } from "../interop/servers/process.js";
import { startSluice } from "../interop/servers/sluice.js";
import { launch, openPage, pageWidth, press, screenshot, waitForText } from "./browser.js";
import { MARKUP, settingsWithToken, TOKEN } from "./fixtures.js";

const NPUB = "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg";
const KEY = "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e";
const ADDRESS = "2001:db8:1234:5678::1";

const [port, adminPort, relayPort] = await freePorts(3);

let relay;
let sluice;
let browser;

before(async () => {
  relay = new WebSocketServer({ host: "127.0.0.1", port: relayPort });
  relay.on("connection", (client) =>
    client.on("message", (text) =>
      client.send(JSON.stringify(["OK", JSON.parse(text)[1].id, true, ""])),
    ),
  );
  const limits = [
    { name: "notes", type: "event", per: "ip", rate: "2/hour", algorithm: "sliding_window" },
  ];
  browser = await launch();
  sluice = await startSluice({
    ...settingsWithToken(port, adminPort),
    bans: { after: "2/hour" },
    routes: [{ upstream: `ws://127.0.0.1:${relayPort}`, limits, probe: false }],
  });
});

after(() => Promise.all([browser?.close(), sluice?.stop(), relay?.close()]));

/** Sends events that claim a key, as a forger would. Returns the reason in the last answer. */
async function claim(address, pubkey, times, content = "") {
  const client = new WebSocket(`ws://127.0.0.1:${port}`, {
    headers: { "X-Forwarded-For": address },
  });
  await once(client, "open");
  const event = { id: KEY, pubkey, kind: 1, created_at: 1, tags: [], content, sig: "" };
  let answer;
  for (let i = 0; i < times; i++) {
    client.send(JSON.stringify(["EVENT", event]));
    [answer] = await once(client, "message");
  }
  client.close();
  return JSON.parse(answer)[3];
}

async function openOnPhone(t) {
  const page = await openPage(t, browser, `http://127.0.0.1:${adminPort}/#token=${TOKEN}`);
  await page.setViewportSize({ width: 360, height: 740 });
  return page;
}

test("an npub leads to the ban of its address, and then to its budget", async (t) => {
  await claim(ADDRESS, KEY, 5);
  const page = await openOnPhone(t);
  await page.getByLabel("Address or key").fill(`nostr:${NPUB}`);
  await press(page, "Look up");

  await waitForText(
    page,
    ".refusals tr",
    /3 × event of kind 1 from 2001:db8.*claimed.*main: notes/,
  );
  await waitForText(page, ".addresses tr", /banned.*automatic, after refusals by notes/);
  await waitForText(page, ".remedy", /Lift the ban of 2001:db8.*may be someone else/);
  await screenshot(page, "why-on-a-phone");
  assert.equal(await pageWidth(page), 360);

  await press(page, "Lift the ban");
  await press(page, "Reset the budgets");
  await waitForText(page, ".remedy", "If the refusals go on, see notes");
  assert.equal(await claim(ADDRESS, KEY, 1), "");
});

test("a phrase, a key and a range are banned with a reason, and lifted", async (t) => {
  const page = await openOnPhone(t);
  const ban = async (who, shown) => {
    await page.getByLabel("to ban").fill(who);
    await page.getByLabel("Reason").fill(MARKUP.repeat(4));
    await page.getByLabel("Duration").selectOption("forever");
    await press(page, "Ban");
    await waitForText(page, "#bans tr", shown);
  };

  await page.getByLabel("It is a phrase").check();
  await ban("free.coins", /phrase free\.coins.*by status page · <img.*never/);
  await ban(NPUB, "7e7e9c42…df4e");
  await ban("198.51.100.9/24", "198.51.100.0/24");

  assert.match(await claim("192.0.2.1", "0".repeat(64), 1, "FREE COINS"), /content is banned/);
  assert.match(await claim("192.0.2.2", KEY, 1), /key is banned/);
  await assert.rejects(claim("198.51.100.200", KEY, 1), /403/);
  await waitForText(page, "#bans", "A restart ends these bans");
  assert.equal(await page.locator("main img").count(), 0);
  assert.equal(await pageWidth(page), 360);
  await screenshot(page, "bans-on-a-phone");

  for (const left of [/^(?!.*198\.51)/, /^(?!.*7e7e)/, "Nobody is banned"]) {
    await press(page, "Unban");
    await waitForText(page, "#bans", left);
  }
});

test("a long list of bans unfolds", async (t) => {
  for (let kind = 0; kind < 25; kind++) {
    await fetch(`http://127.0.0.1:${adminPort}/api/bans?kind=${kind}&duration=${kind + 1}h`, {
      method: "POST",
      headers: { Authorization: `Bearer ${TOKEN}` },
    });
  }
  const page = await openOnPhone(t);
  await waitForText(page, "#bans", "And 5 more");

  await press(page, "Show more");

  await waitForText(page, "#bans tr", /^kind 0by API/);
});
