import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const SCREENSHOTS = new URL("../../target/screenshots/", import.meta.url);

/** With these flags, Chromium talks to nobody but the page's server. */
export const launch = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });

/** Opens a tab for one test, which fails if a script throws or the page loads from elsewhere. */
export async function openPage(test, browser, url) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 860 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => {
    if (/Content Security Policy|Trusted/.test(line.text())) {
      faults.push(line.text());
    }
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

/** Waits until something that the selector finds shows this text. */
export const waitForText = (page, selector, text) =>
  page.locator(selector, { hasText: text }).first().waitFor();

export const screenshot = (page, name) =>
  page.screenshot({ path: fileURLToPath(new URL(`${name}.png`, SCREENSHOTS)), fullPage: true });

export const press = (page, name) =>
  page.getByRole("button", { name, exact: true }).first().click();

/** More than the viewport's width if the page scrolls sideways. */
export const pageWidth = (page) => page.evaluate(() => document.documentElement.scrollWidth);
