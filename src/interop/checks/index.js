import { describe } from "node:test";
import { checkPubkeyLimit, checkRefusals } from "./limits.js";
import { checkManagement } from "./management.js";
import { checkTransparency } from "./transparency.js";

/**
 * Runs every check on one relay. `relay` has:
 *
 *     name
 *     start({ port, authUrl })  Resolves to a listening Server: an empty relay on 127.0.0.1 whose
 *                               NIP-11 name is "interop", and which logs each client's address.
 *                               With `authUrl` it speaks NIP-42 under that URL, and serves a
 *                               direct message only to its two parties.
 *     authAnswer                What clients report after a valid AUTH, if not "OK".
 */
export function checkRelay(relay) {
  describe(relay.name, () => {
    checkTransparency(relay);
    checkRefusals(relay);
    checkPubkeyLimit(relay, "relay");
    checkPubkeyLimit(relay, "proxy");
    checkManagement(relay);
  });
}
