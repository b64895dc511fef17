// Lists, sets and lifts bans.

import { onAction, onSubmit } from "./actions.js";
import { addressOrKey, api } from "./api.js";
import { button, detail, muted, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { abbreviate, count, duration, secondsBetween } from "./format.js";

const TYPES = ["ip", "pubkey", "phrase", "kind"];
const BY = "status page";

const form = $("#ban");

let limit = 20;

export async function showBans({ time }) {
  const { bans, total, lasting } = await api("GET", "bans", { limit });
  show(
    $("#bans"),
    total
      ? table(
          "",
          ["Banned", "Ends in", ""],
          bans.map((ban) => row(ban, time)),
        )
      : muted("Nobody is banned."),
    total > bans.length &&
      muted(
        `And ${count(total - bans.length)} more, which end sooner. `,
        button("more-bans", "", "link", "Show more"),
      ),
    total > 0 && !lasting && muted("A restart ends these bans. Set state_dir to keep them."),
  );
}

const typeOf = (ban) => TYPES.find((type) => ban[type] !== null);

export function banTarget(ban) {
  const type = typeOf(ban);
  const value = el("code", {}, el("bdi", {}, abbreviate(`${ban[type]}`)));
  return [type === "phrase" || type === "kind" ? `${type} ` : "", value];
}

/** Where it applies, who made it and why. */
export function banOrigin({ route, automatic, by, reason }) {
  const maker = automatic
    ? `automatic${by ? `, after refusals by ${by}` : ""}`
    : by && `by ${by.split(" ").map(abbreviate).join(" ")}`;
  return detail([route && `on route ${route}`, maker, reason].filter(Boolean).join(" · "));
}

function row(ban, now) {
  const type = typeOf(ban);
  const scope = { [type]: ban[type], route: ban.route ?? undefined };
  return el(
    "tr",
    {},
    el("td", {}, banTarget(ban), banOrigin(ban)),
    el("td", {}, ban.forever ? "never" : duration(secondsBetween(now, ban.until))),
    el("td", { class: "action" }, button("unban", JSON.stringify(scope), "quiet", "Unban")),
  );
}

onSubmit(form, async ({ who, phrase, reason, duration }) => {
  const target = phrase ? { phrase: who } : addressOrKey(who);
  await api("POST", "bans", { ...target, reason, duration, by: BY });
  form.reset();
  form.elements.duration.value = duration;
});

onAction("unban", form, (target) => api("DELETE", "bans", { ...JSON.parse(target), by: BY }));

onAction("more-bans", form, () => {
  limit *= 5;
});

// The list can change under the pointer, so a click there only fills in the form.
onAction("propose-ban", form, (ip) => {
  form.elements.phrase.checked = false;
  form.elements.who.value = ip;
  form.elements.who.focus();
});
