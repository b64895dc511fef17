// The small pieces that several panels share.

import { el, svg } from "./dom.js";
import { abbreviate } from "./format.js";

export const muted = (...text) => el("p", { class: "muted" }, text);
export const detail = (...text) => el("small", { class: "muted" }, text);
export const pill = (tone, text, tag = "span") => el(tag, { class: `pill ${tone}` }, text);

/** A button for the handler that `onAction` has under this name. */
export const button = (action, value, style, label) =>
  el("button", { type: "button", class: style, "data-action": action, value }, label);

export const lookUpLink = (who) => button("look-up", who, "link", el("code", {}, abbreviate(who)));

/** A row's last cell, whose button fills in the form for a ban. */
export const banCell = (ip) =>
  el("td", { class: "action" }, button("propose-ban", ip, "quiet", "Ban…"));

export const table = (style, headings, rows) =>
  el(
    "table",
    { class: style },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        headings.map((heading) => el("th", {}, heading)),
      ),
    ),
    el("tbody", {}, rows),
  );

/** `share` runs from 0 to 1. */
export const bar = (share) =>
  svg(
    "svg",
    { class: "bar", "aria-hidden": true },
    svg("rect", { width: `${(100 * share).toFixed(1)}%`, height: "100%" }),
  );
