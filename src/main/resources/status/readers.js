// The addresses whose reads use most of a relay's time.

import { banCell, bar, detail, lookUpLink, muted, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { count, millis } from "./format.js";

export function showReaders({ addresses }, { routes }) {
  $("#relay-time").hidden = routes.every((route) => !route.queue);
  show(
    $("#readers"),
    addresses.length
      ? table(
          "accent",
          ["Who, and their costliest read", "Time", ""],
          addresses.map((address) => row(address, routes.length > 1)),
        )
      : muted("Nobody has read in the last 5 minutes."),
  );
}

function row({ ip, route, millis: time, share, reads, costliest }, nameRoute) {
  const summary = `${nameRoute ? `${route}: ` : ""}${count(reads)} reads`;
  return el(
    "tr",
    {},
    el(
      "td",
      {},
      lookUpLink(ip),
      costliest
        ? detail(`${summary} · ${millis(costliest.millis)} for `, el("code", {}, costliest.shape))
        : detail(summary),
    ),
    el("td", { class: "hit" }, millis(time), bar(share)),
    banCell(ip),
  );
}
