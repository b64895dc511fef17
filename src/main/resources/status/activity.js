// The part of a look-up that says why: the remedy, recent refusals and the addresses of a key.

import { banOrigin } from "./bans.js";
import { button, detail, lookUpLink, muted, pill, table } from "./components.js";
import { el } from "./dom.js";
import { abbreviate, count, duration, secondsBetween } from "./format.js";

const EVIDENCE = {
  claimed: "An event only claimed this key, so the sender may be someone else.",
  signed: "The key signed the event, but anyone could have sent it again.",
};

export function remedy({ words, delete: request, evidence }) {
  const label = request?.path === "/api/bans" ? "Lift the ban" : "Reset the budgets";
  return el(
    "div",
    { class: "spread remedy" },
    el(
      "p",
      {},
      el("bdi", {}, words.replace(/\b[0-9a-f]{64}\b/, abbreviate)),
      EVIDENCE[evidence] && detail(EVIDENCE[evidence]),
    ),
    request && button("remedy", JSON.stringify(request), "", label),
  );
}

export function activity({ refusals, addresses, pubkey, replicas }, now) {
  if (refusals === null) {
    return muted("Refusals are not kept, since admin.recent_refusals is off.");
  }
  const ago = ({ last }) => el("td", {}, `${duration(secondsBetween(last, now))} ago`);
  return [
    addresses.length > 0 &&
      longTable(
        "addresses",
        ["Came from", "Last"],
        addresses.map((entry) => el("tr", {}, address(entry), ago(entry))),
      ),
    refusals.length > 0
      ? longTable(
          "refusals",
          ["Recent refusals", "Last"],
          refusals.map((entry) => el("tr", {}, refusal(entry, pubkey), ago(entry))),
        )
      : muted("No recent refusal is known."),
    pubkey &&
      addresses.length === 0 &&
      muted("The key's address is unknown. Ask the user for it, and look that up too."),
    el("p", {}, detail(`Replicas that answered: ${replicas}`)),
  ];
}

const longTable = (...parts) => el("div", { class: "scrolls", tabindex: 0 }, table(...parts));

const mark = (evidence) =>
  evidence && [" ", pill(evidence === "authenticated" ? "good" : "shadow", evidence)];

const address = ({ ip, evidence, ban }) =>
  el("td", {}, lookUpLink(ip), mark(evidence), ban && [" ", pill("bad", "banned"), banOrigin(ban)]);

/** It names whichever of the address and the key was not looked up. */
function refusal({ count: times, rule, route, type, kind, reason, ip, pubkey, evidence }, byKey) {
  const other = byKey ? ip : pubkey;
  return el(
    "td",
    {},
    `${count(times)} × ${type}${kind === null ? "" : ` of kind ${kind}`}`,
    other && [" from ", lookUpLink(other), mark(evidence)],
    detail(`${route}: ${rule} · `, el("bdi", {}, reason)),
  );
}
