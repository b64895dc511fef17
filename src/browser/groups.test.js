import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { freePorts } from "../interop/servers/process.js";
import { startSluice } from "../interop/servers/sluice.js";
import { launch, openPage, screenshot, waitForText } from "./browser.js";

const [port, adminPort, sitePort] = await freePorts(3);

let list = null;
const site = createServer((_, response) => response.writeHead(list === null ? 503 : 200).end(list));

let sluice;
let browser;

before(async () => {
  site.listen(sitePort, "127.0.0.1");
  browser = await launch();
  sluice = await startSluice({
    port,
    adminPort,
    drain: "0s",
    groups: {
      friends: { ips: ["192.0.2.0/24"] },
      members: { url: `http://127.0.0.1:${sitePort}/list`, refresh: "1s" },
    },
    routes: [{ upstream: `ws://127.0.0.1:${sitePort}`, probe: false, limits: [] }],
  });
});

after(() => Promise.all([browser?.close(), sluice?.stop(), site.close()]));

test("it gives each group's size and age, and says when one cannot be refreshed", async (t) => {
  const page = await openPage(t, browser, `http://127.0.0.1:${adminPort}/`);
  await waitForText(page, "#groups tr", /^friends 1\d+ s$/);
  await waitForText(page, "#groups tr", /^members not loaded yet.*status 503/);
  await waitForText(page, "#health .bad", "Not ready: group members is not loaded yet");

  list = "192.0.2.1\n192.0.2.2\n192.0.2.3";
  await waitForText(page, "#groups tr", /^members 3\d+ s$/);

  list = "";
  await waitForText(page, "#groups tr", /^members refresh failed.*suddenly empty3\d+ s$/);
  await waitForText(page, "#health .bad", "Group members cannot be refreshed");
  await screenshot(page, "groups");
});
