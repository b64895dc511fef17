// Gets the admin token: from the URL, as in the demo's link, or from the operator.

import { api, token } from "./api.js";
import { $ } from "./dom.js";

const dialog = $("#token");
const form = $("#token form");

/** Resolves to whether the operator gave the right one. */
export function askForToken() {
  form.elements.token.value = form.querySelector("output").value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "right"), { once: true });
  });
}

export function showTokenButton(tokenIsSet) {
  $("#unlock").hidden = !tokenIsSet;
  $("#unlock").textContent = token.isKnown() ? "Forget token" : "Enter token";
}

function readTokenFromUrl() {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given) {
    token.save(given);
    history.replaceState(null, "", location.pathname);
  }
}

form.addEventListener("reset", () => dialog.close());
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const typed = form.elements.token.value.trim();
  try {
    await api("GET", "status", {}, typed);
    token.save(typed);
    dialog.close("right");
  } catch (error) {
    form.querySelector("output").value = error.message;
  }
});

$("#unlock").addEventListener("click", async () => {
  await (token.isKnown() ? token.forget() : askForToken());
  document.dispatchEvent(new Event("changed"));
});

addEventListener("hashchange", readTokenFromUrl);
readTokenFromUrl();
