// Keeps every panel up to date.

import { api, token } from "./api.js";
import { showBans } from "./bans.js";
import { $ } from "./dom.js";
import { showGroups } from "./groups.js";
import { showHealth } from "./health.js";
import { showLimited } from "./limited.js";
import { showBudget } from "./lookup.js";
import { showReaders } from "./readers.js";
import { showRoutes } from "./routes.js";
import { showTokenButton } from "./token.js";
import { showTraffic } from "./traffic.js";

const REFRESH_MS = 2000;
const MAX_SUBJECTS_SHOWN = 8;
const MAX_READERS_SHOWN = 5;

let timer;

async function refresh() {
  try {
    const [status, limited, relayTime] = await Promise.all([
      api("GET", "status"),
      api("GET", "limited", { limit: MAX_SUBJECTS_SHOWN }),
      api("GET", "relay-time", { limit: MAX_READERS_SHOWN }),
    ]);
    showHealth(status);
    showTraffic(status);
    showLimited(limited, status);
    showReaders(relayTime, status);
    showGroups(status);
    showRoutes(status);
    showTokenButton(status.token_set);
    await Promise.all([showBans(status), showBudget(status)]);
    showError(null);
  } catch (error) {
    if (error.status === 401) {
      token.forget();
      showTokenButton(true);
    }
    showError(error);
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, REFRESH_MS);
}

function showError(error) {
  const text = error ? `No live figures: ${error.message}.` : "";
  if ($("#trouble").textContent !== text) {
    $("#trouble").textContent = text;
  }
  document.body.classList.toggle("stale", Boolean(error));
  $("main").hidden &&= Boolean(error);
}

document.addEventListener("changed", refresh);
refresh();
