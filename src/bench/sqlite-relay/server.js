// Serves @nostr-relay/core on its SQLite repository. Usage: node server.js PORT DATABASE
import { NostrRelay } from "@nostr-relay/core";
import { EventRepositorySqlite } from "@nostr-relay/event-repository-sqlite";
import { Validator } from "@nostr-relay/validator";
import { WebSocketServer } from "ws";

const [port, database] = process.argv.slice(2);
const repository = new EventRepositorySqlite(database);
await repository.init();
// Without the cache of results, a repeated filter costs as much as a new one.
const relay = new NostrRelay(repository, { filterResultCacheTtl: 0 });
const validator = new Validator();

new WebSocketServer({ host: "127.0.0.1", port: Number(port) }).on("connection", (socket) => {
  relay.handleConnection(socket);
  socket.on("close", () => relay.handleDisconnect(socket));
  socket.on("error", () => socket.terminate());
  socket.on("message", async (data) => {
    try {
      await relay.handleMessage(socket, await validator.validateIncomingMessage(data));
    } catch (error) {
      socket.send(JSON.stringify(["NOTICE", error.message]));
    }
  });
});
