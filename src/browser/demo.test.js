import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Server } from "../interop/servers/process.js";
import { SLUICE } from "../interop/servers/sluice.js";
import { launch, openPage, pageWidth, screenshot, waitForText } from "./browser.js";

const demo = new Server(SLUICE, ["demo", "--listen=127.0.0.1:0", "--admin-listen=127.0.0.1:0"]);
const browser = await launch();

after(() => Promise.all([browser.close(), demo.stop()]));

test("the demo's link opens a live page, in light, in dark and on a phone", async (t) => {
  await demo.untilLogged("Ctrl-C");
  const page = await openPage(t, browser, demo.output.match(/http:\S+#token=\w+/)[0]);
  await waitForText(page, "#limited tr", /claimed author .* from 198\.51\.100\.66/);
  await waitForText(page, "#limited tr", "198.51.100.23");
  await waitForText(page, "#limited tr", /text Congr.*https:\/\/.* from 203\.0\.113\./);
  assert.equal(await page.locator("#limited a").count(), 0);
  await waitForText(page, "[aria-label=Refused] .figure", /^[1-9]/);
  assert.equal(new URL(page.url()).hash, "");

  await page.getByRole("button", { name: "198.51.100.23" }).first().click();
  await waitForText(page, "#budget tr", "events-per-ip");
  await page.getByLabel("Address to ban").fill("198.51.100.23");
  await page.getByRole("button", { name: "Ban", exact: true }).click();
  await waitForText(page, "#budget", "Banned until");

  const backgrounds = new Set();
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    await screenshot(page, colorScheme);
  }
  assert.equal(backgrounds.size, 2);

  await page.setViewportSize({ width: 360, height: 740 });
  await screenshot(page, "phone");
  assert.equal(await pageWidth(page), 360);
});
