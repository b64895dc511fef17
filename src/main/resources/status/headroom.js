// How near a rule's subjects came to its limit, and the rate that would have spared them.

import { detail } from "./components.js";
import { el, svg } from "./dom.js";
import { count, duration, secondsBetween } from "./format.js";

const COLUMN = 36;
const LABEL = 13;
const TALLEST = 26;
const FLOOR = LABEL + TALLEST;

const short = new Intl.NumberFormat("en", { notation: "compact" });
const percent = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 2 });

const isOver = ({ up_to }) => up_to === null || up_to > 1;

export const headroomOf = (headroom, now) =>
  el(
    "div",
    { class: "headroom" },
    chart(headroom.buckets),
    el("div", {}, suggestion(headroom), detail(notes(headroom, now).filter(Boolean).join(" "))),
  );

/** Explains a route's charts, if it has any. */
export function headroomScope(rules) {
  const measured = rules.map((rule) => rule.headroom).filter(Boolean);
  return (
    measured.length > 0 &&
    detail(
      "A chart counts a rule's subjects, such as addresses or keys, by how much of the limit",
      " each asked for at its peak.",
      measured.some((headroom) => headroom.other_replicas_may_add) &&
        " It has only this replica's traffic. A subject that also uses other replicas needs more.",
    )
  );
}

function suggestion({ suggestion: { rate, burst }, subjects, sampled, enough_subjects }) {
  const setting = el("code", {}, `rate: ${rate}`, burst && `, burst: ${burst}`);
  if (enough_subjects) {
    const about = sampled < 1 ? "about " : "";
    return el("p", {}, setting, ` would have spared 99.9% of ${about}${count(subjects)} subjects.`);
  }
  const all = subjects === 1 ? "the only subject" : `all ${count(subjects)} subjects`;
  return el("p", {}, setting, ` would have spared ${sampled < 1 ? "those in the sample" : all}.`);
}

function notes({ since, subjects, sampled, highest, enough_subjects, held_back }, now) {
  const flooders = subjects > 1 && highest > 1 ? ", so flooders are spared too" : "";
  return [
    !enough_subjects && `Too few for a 99.9% figure${flooders}.`,
    held_back && "The rule held some back, and they may want more: try it as a shadow rule.",
    `Highest peak: ${percent.format(highest)}, in the last ${duration(secondsBetween(since, now))}.`,
    sampled < 1 && `From a sample of ${percent.format(sampled)}.`,
  ];
}

function chart(buckets) {
  const most = Math.max(...buckets.map((bucket) => bucket.subjects));
  const limit = COLUMN * buckets.findIndex(isOver);
  const words = buckets
    .map((bucket, index) => bucket.subjects && `${count(bucket.subjects)} ${range(buckets, index)}`)
    .filter(Boolean);
  return svg(
    "svg",
    {
      viewBox: `0 0 ${COLUMN * buckets.length} ${FLOOR + LABEL}`,
      role: "img",
      "aria-label": `Subjects by their peak, as a part of the limit: ${words.join("; ")}`,
    },
    buckets.map((bucket, index) => column(bucket, COLUMN * index, most)),
    svg("path", { d: `M0 ${FLOOR}h${COLUMN * buckets.length}` }),
    svg("path", { class: "limit", d: `M${limit} 0V${FLOOR}` }),
  );
}

function range(buckets, index) {
  const end = buckets[index].up_to;
  return end ? `up to ${percent.format(end)}` : `over ${percent.format(buckets[index - 1].up_to)}`;
}

/** The scale is logarithmic, since the few near the limit matter more than the many far from it. */
function column(bucket, x, most) {
  const { up_to, subjects } = bucket;
  const height = (TALLEST * Math.log1p(subjects)) / Math.log1p(most);
  const top = FLOOR - height;
  return svg(
    "g",
    { class: isOver(bucket) ? "limited" : "accent" },
    svg("rect", { x: x + 3, y: top, width: COLUMN - 6, height }),
    subjects && svg("text", { x: x + COLUMN / 2, y: top - 3 }, short.format(subjects)),
    up_to &&
      svg(
        "text",
        { class: "axis", x: x + COLUMN, y: FLOOR + LABEL - 2 },
        up_to === 1 ? "limit" : percent.format(up_to),
      ),
  );
}
