// The state of this replica, of Redis and of each relay, and which figures the replicas share.

import { pill } from "./components.js";
import { $, el, show } from "./dom.js";
import { duration, secondsBetween } from "./format.js";

const WITHOUT_REDIS = {
  open: "admitting everything",
  closed: "refusing",
  local: "counting in memory",
};

export function showHealth(status) {
  const states = [
    status.not_ready ? ["bad", `Not ready: ${status.not_ready}`] : ["good", "Ready"],
    store(status.redis),
    ...status.routes.map(relay),
    ...status.groups.map(
      ({ name, failure }) => failure && ["bad", `Group ${name} cannot be refreshed`],
    ),
    !status.last_reload_ok && ["bad", "The config file has problems: the old one is in force"],
  ].filter(Boolean);
  show(
    $("#health"),
    states.map(([tone, text]) => pill(tone, text, "li")),
  );

  show(
    $("#warnings"),
    status.warnings.map((warning) => el("li", {}, warning)),
  );

  for (const scope of document.querySelectorAll(".scope.shared")) {
    show(scope, status.redis?.up ? "all replicas" : "this replica");
  }
  show(
    $("#about"),
    `Sluice ${status.version ?? ""}`,
    status.replica && ` on ${status.replica}`,
    ` · up for ${duration(secondsBetween(status.started, status.time))} · `,
    el("a", { href: "metrics" }, "metrics"),
  );
}

function store(redis) {
  if (!redis) {
    return ["idle", "Counters in memory"];
  }
  if (redis.up) {
    return ["good", "Redis is up"];
  }
  const scope = redis.partial_outages?.length ? ` for ${redis.partial_outages.join(", ")}` : "";
  return ["bad", `Redis is down${scope}: ${WITHOUT_REDIS[redis.on_failure]}`];
}

function relay({ name, probed, relay }) {
  if (!probed) {
    return ["idle", `Relay ${name} is not probed`];
  }
  if (!relay) {
    return ["idle", `Probing relay ${name}`];
  }
  if (relay.up) {
    return ["good", `Relay ${name} is up`];
  }
  return relay.failed_check === "open"
    ? ["bad", `Relay ${name} is down`]
    : ["limited", `Relay ${name} fails its ${relay.failed_check} check`];
}
