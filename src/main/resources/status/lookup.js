// Answers "why can't this user post?": the groups, ban, refusals and budgets of an address or a key.

import { onAction, onSubmit } from "./actions.js";
import { activity, remedy } from "./activity.js";
import { addressOrKey, api } from "./api.js";
import { banOrigin, banTarget } from "./bans.js";
import { bar, button, detail, muted, pill, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { abbreviate, count, duration } from "./format.js";

const form = $("#lookup");

/** The address or key that is shown, if there is one. */
let shown = "";

export async function showBudget({ time }) {
  const who = shown;
  const panel =
    who &&
    (await api("GET", "budget", { ...addressOrKey(who), partial: true }).then(
      (answer) => budget(who, answer, time),
      (error) => el("p", { class: "banner" }, error.message),
    ));
  if (who === shown) {
    show($("#budget"), panel);
  }
}

function budget(who, answer, now) {
  const { groups, ban, routes } = answer;
  const memberships = groups.map((group) => [" ", pill("accent", group)]);
  return [
    el(
      "div",
      { class: "spread" },
      el("p", {}, el("code", {}, abbreviate(who)), memberships),
      button("reset", who, "quiet", "Reset"),
    ),
    ban &&
      el(
        "p",
        { class: "banner" },
        ban.forever ? "Banned forever: " : `Banned until ${new Date(ban.until).toLocaleString()}: `,
        banTarget(ban),
        banOrigin(ban),
      ),
    answer.remedy && remedy(answer.remedy),
    activity(answer, now),
    routes.map(route),
    answer.partial && muted("Redis is down, so budgets and other replicas' refusals are unknown."),
  ];
}

function route({ name, blocked, rules }) {
  const used = rules.filter(({ left, burst }) => left !== null && left < burst);
  return [
    blocked && el("p", { class: "banner" }, `Route ${name} blocks it.`),
    used.length
      ? table("", [`Rules of ${name}`, "Left"], used.toSorted(emptiestFirst).map(row))
      : muted(`No budget of ${name} is in use.`),
    names(
      "Unused",
      rules.filter(({ left, burst }) => left >= burst),
    ),
    names(
      "Counted by something else",
      rules.filter(({ left }) => left === null),
    ),
  ];
}

const label = ({ name, kind }) => (kind === null ? name : `${name} (kind ${kind})`);
const names = (heading, rules) =>
  rules.length > 0 && el("p", {}, detail(`${heading}: ${rules.map(label).join(", ")}`));
const share = ({ left, burst }) => left / burst;
const emptiestFirst = (a, b) => share(a) - share(b);

function row(rule) {
  const { action, words, left, burst, retry_in_seconds: wait } = rule;
  return el(
    "tr",
    { class: left ? "good" : "limited" },
    el(
      "td",
      { title: words },
      label(rule),
      action === "shadow" && [" ", pill("shadow", "shadow")],
      wait > 0 && detail(`the next one passes in ${duration(wait)}`),
    ),
    el("td", { class: left ? "" : "hit" }, `${count(left)} of ${count(burst)}`, bar(share(rule))),
  );
}

onSubmit(form, ({ who }) => {
  [shown] = Object.values(addressOrKey(who));
});

onAction("look-up", form, (who) => {
  shown = form.elements.who.value = who;
  form.scrollIntoView({ block: "nearest" });
});

onAction("reset", form, (who) => api("DELETE", "budget", addressOrKey(who)));

onAction("remedy", form, (request) => {
  const { path, parameters } = JSON.parse(request);
  return api("DELETE", path.replace("/api/", ""), parameters);
});
