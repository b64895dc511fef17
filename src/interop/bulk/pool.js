import { SimplePool, useWebSocketImplementation } from "nostr-tools/pool";
import WebSocket from "ws";

useWebSocketImplementation(WebSocket);

/** A nostr-tools pool with its default timeouts, which closes when the test `t` ends. */
export function openPool(t) {
  const pool = new SimplePool();
  t.after(() => pool.destroy());
  return pool;
}
