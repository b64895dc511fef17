// The subjects that rules refuse most, and that shadow rules would.

import { banCell, bar, detail, lookUpLink, muted, table } from "./components.js";
import { $, el, show } from "./dom.js";
import { count, duration, secondsBetween } from "./format.js";

const TYPES = {
  ip: "address",
  subnet: "subnet",
  pubkey: "key",
  author: "claimed author",
  kind: "kind",
  route: "all clients of",
  content: "text",
  link: "link",
  "tag.p": "recipient",
};

export function showLimited({ limited, shadow }, status) {
  show(
    $("#limited"),
    limited.length
      ? subjects(limited, "limited", "Refused", status)
      : muted("No rule has refused anyone in the last 10 minutes."),
  );
  show(
    $("#shadow"),
    shadow.length > 0 && [
      el("h3", {}, "Shadow rules would have refused"),
      subjects(shadow, "shadow", "Times", status),
    ],
  );
}

function subjects(list, tone, heading, status) {
  return table(
    tone,
    ["Who, and by which rule", heading, ""],
    list.map((subject) =>
      el(
        "tr",
        {},
        el("td", {}, subjectName(subject), detail(ruleSummary(subject, status))),
        el(
          "td",
          { class: "hit" },
          count(subject.refusals),
          bar(subject.refusals / list[0].refusals),
        ),
        banCell(subject.from),
      ),
    ),
  );
}

function subjectName({ type, subject, from }) {
  // A client chose a text or a link. `bdi` keeps a right-to-left one from reordering the line.
  const name = ["ip", "pubkey", "author"].includes(type)
    ? lookUpLink(subject)
    : el("code", {}, el("bdi", {}, subject));
  return type === "ip" ? name : [`${TYPES[type] ?? type} `, name, " from ", lookUpLink(from)];
}

function ruleSummary({ rules, last }, { routes, time }) {
  const names = rules.map(({ route, name }) => (routes.length > 1 ? `${route}: ${name}` : name));
  const idle = secondsBetween(last, time);
  return `${names.join(", ")} · ${idle < 5 ? "now" : `${duration(idle)} ago`}`;
}
