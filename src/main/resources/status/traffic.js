// The graphs. Each has a scale of its own, since a flood would flatten all else.

import { detail } from "./components.js";
import { $, el, show, svg } from "./dom.js";
import { count, duration, rate, secondsBetween } from "./format.js";

const WIDTH = 300;
const HEIGHT = 100;

const refused = (figures) => figures.limited + figures.otherwise_refused;

export function showTraffic({ history, totals }) {
  // The graphs fill their width from the first seconds on.
  const since = (point) => secondsBetween(history[0].time, point.time);
  const seconds = history.length > 1 ? since(history.at(-1)) : 0;
  const series = (read) =>
    history.map((point) => ({ x: (WIDTH * since(point)) / (seconds || 1), value: read(point) }));
  show($("#period"), seconds ? `Last ${duration(seconds)}` : "Traffic");
  const now = history.at(-1);
  show(
    $("#traffic"),
    card(
      "good",
      "Allowed",
      [rate(now?.allowed ?? 0), detail(" a second")],
      series((point) => point.allowed),
      `${count(totals.allowed)} since the start`,
    ),
    card(
      "limited",
      "Refused",
      [rate(now ? refused(now) : 0), detail(" a second")],
      series(refused),
      `${count(totals.limited)} limited, ${count(totals.otherwise_refused)} other`,
    ),
    card(
      "accent",
      "Connections",
      [count(totals.connections), detail(" open")],
      series((point) => point.connections),
      "WebSockets of clients",
    ),
  );
}

function card(tone, title, figure, points, note) {
  const peak = Math.max(0, ...points.map(({ value }) => value));
  return el(
    "article",
    { class: `card ${tone}`, "aria-label": title },
    el("div", { class: "spread" }, el("h3", {}, title), el("p", { class: "figure" }, figure)),
    chart(points, peak),
    el("div", { class: "spread" }, detail(note), detail(`peak ${rate(peak)}`)),
  );
}

function chart(points, peak) {
  const line = points.map(({ x, value }) => `${x},${HEIGHT * (1 - value / (peak || 1))}`);
  const floor = [points.at(-1), points[0]].map((point) => `${point?.x ?? 0},${HEIGHT}`);
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      preserveAspectRatio: "none",
      "aria-hidden": true,
    },
    svg("polygon", { points: [...line, ...floor].join(" ") }),
    svg("polyline", { points: line.join(" ") }),
  );
}
