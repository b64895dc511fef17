// The size and the age of each configured group, and what is wrong with it.

import { detail, pill, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { count, duration } from "./format.js";

export function showGroups({ groups }) {
  $("#group-list").hidden = groups.length === 0;
  show($("#groups"), table("", ["Group", "Size", "Age"], groups.map(row)));
}

function row({ name, size, age_seconds: age, loaded, warning, failure }) {
  return el(
    "tr",
    {},
    el(
      "td",
      {},
      `${name} `,
      !loaded && pill("limited", "not loaded yet"),
      failure && pill("bad", "refresh failed"),
      warning && pill("limited", "warning"),
      failure && detail(`It keeps its members, and will try again. Cause: ${failure}`),
      warning && detail(`It ${warning}.`),
    ),
    el("td", {}, size === null ? "–" : count(size)),
    el("td", {}, age === null ? "–" : duration(age)),
  );
}
