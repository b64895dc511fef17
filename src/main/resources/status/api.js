// Talks to /api/, with the token if this tab has one.

const TOKEN = "sluice.token";
const TIMEOUT_MS = 10_000;

export const token = {
  isKnown: () => sessionStorage.getItem(TOKEN) !== null,
  save: (value) => sessionStorage.setItem(TOKEN, value),
  forget: () => sessionStorage.removeItem(TOKEN),
};

/** Throws an error that has the API's message, and its `status` if there was a response. */
export async function api(method, name, parameters = {}, bearer = sessionStorage.getItem(TOKEN)) {
  const response = await fetch(`api/${name}?${new URLSearchParams(parameters)}`, {
    method,
    headers: bearer ? { Authorization: `Bearer ${encodeHeader(bearer)}` } : {},
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error("Sluice does not answer");
  });
  const json = await response.json().catch(() => ({ error: `HTTP ${response.status}` }));
  if (json.error) {
    throw Object.assign(new Error(json.error), { status: response.status });
  }
  return json;
}

/** The parameter for what an operator has typed. Throws rather than send a secret key. */
export function addressOrKey(text) {
  if (/nsec1/i.test(text)) {
    throw new Error("That is a secret key, and was not sent. Use its npub.");
  }
  const who = text.trim().replace(/^nostr:/i, "");
  return /[.:]/.test(who) ? { ip: who } : { pubkey: who };
}

/** No token has other characters, and fetch would refuse to send some of them. */
const encodeHeader = (text) => text.replace(/[^!-~]/g, encodeURIComponent);
