// Each route's rules in plain words, with their hits and their headroom.

import { detail, muted, pill, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { count } from "./format.js";
import { headroomOf, headroomScope } from "./headroom.js";

export function showRoutes({ routes, time }) {
  show(
    $("#routes"),
    routes.map((each) => route(each, time)),
  );
}

function route({ name, upstream, checks, queue, rules, would_refuse }, now) {
  const delays = rules.some((rule) => rule.action === "delay");
  const headings = ["Rule", "Allowed", ...(delays ? ["Delayed"] : []), "Refused"];
  return el(
    "section",
    { class: "card" },
    el(
      "h2",
      {},
      `Route ${name}`,
      el("code", { class: "muted" }, `→ ${upstream}`),
      el("span", { class: "scope" }, "this replica, since its start"),
    ),
    checks.length > 0 &&
      el(
        "ul",
        {},
        checks.map((check) => el("li", {}, check)),
      ),
    queue && muted(queueSummary(queue)),
    would_refuse &&
      muted(
        `Dry run: the caps would have refused or cut down ${count(would_refuse.caps)},`,
        ` and a plugin would have refused ${count(would_refuse.plugin)}.`,
      ),
    rules.length
      ? table(
          "rules",
          headings,
          rules.map((rule) => row(rule, delays, now)),
        )
      : muted("This route has no rate limits."),
    headroomScope(rules),
  );
}

function queueSummary({ words, depth, window, reads }) {
  const now = `Waiting now: ${count(depth)} · window: ${count(window)}`;
  const refused = `refused after max_wait: ${count(reads.timed_out)}`;
  return window ? `Queue: ${words}. ${now} · ${refused}` : `Queue: ${words}.`;
}

function row({ name, action, words, hits, headroom }, delays, now) {
  const shadow = action === "shadow";
  return el(
    "tr",
    {},
    el(
      "td",
      {},
      el("strong", {}, name),
      " ",
      shadow && pill("shadow", "shadow"),
      detail(words),
      headroom && headroomOf(headroom, now),
    ),
    figure(hits.allowed, "allowed", ""),
    delays && (action === "delay" ? figure(hits.delayed, "delayed", "hit accent") : el("td", {})),
    shadow
      ? figure(hits.shadow, "refused", "hit shadow", "would be ")
      : figure(hits.limited, "refused", "hit limited"),
  );
}

const figure = (number, label, style, prefix = "") =>
  el("td", { class: number ? style : "muted", "data-label": label }, prefix + count(number));
