// Lists, sets and lifts bans.

import { onAction, onSubmit } from "./actions.js";
import { api } from "./api.js";
import { button, detail, muted, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { count, duration, secondsBetween } from "./format.js";

const MAX_BANS_SHOWN = 20;

const form = $("#ban");

export async function showBans({ time }) {
  const { bans, total } = await api("GET", "bans", { limit: MAX_BANS_SHOWN });
  show(
    $("#bans"),
    total
      ? table(
          "",
          ["Address", "Ends in", ""],
          bans.map((ban) => row(ban, time)),
        )
      : muted("Nobody is banned."),
    total > bans.length &&
      muted(`And ${count(total - bans.length)} more. Look an address up to lift its ban.`),
  );
}

const row = ({ ip, until, automatic }, now) =>
  el(
    "tr",
    {},
    el("td", {}, el("code", {}, ip), automatic && detail("automatic")),
    el("td", {}, duration(secondsBetween(now, until))),
    el("td", { class: "action" }, button("unban", ip, "quiet", "Unban")),
  );

onSubmit(form, async (ban) => {
  await api("POST", "bans", ban);
  form.elements.ip.value = "";
});

onAction("unban", form, (ip) => api("DELETE", "bans", { ip }));

// The list can change under the pointer, so a click there only fills in the form.
onAction("propose-ban", form, (ip) => {
  form.elements.ip.value = ip;
  form.elements.ip.focus();
});
